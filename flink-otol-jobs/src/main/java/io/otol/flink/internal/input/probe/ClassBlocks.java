package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.core.Model;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Finds a file that is sorted by its class. Learned in that order, a model would know only the last class, and would seem all but perfect. */
final class ClassBlocks {
    /** Two classes must have so many rows. Fewer may lie together by chance. */
    private static final int FEWEST = 6;

    private ClassBlocks() {}

    /** Whether each class has all its rows in one run. It reads on only while that holds, and is false for input that it cannot read to the end. */
    static boolean areSorted(Sample.Opener opener, Schema schema) {
        Map<Object, Long> rows = new HashMap<>();
        Object latest = null;
        try (FileRecords records = new FileRecords(opener.open(), "", schema)) {
            while (records.advance()) {
                for (Decoded decoded : records.decoded()) {
                    Event event = decoded.event();
                    if (event == null || !event.hasLabel()) {
                        continue;
                    }
                    Object label = isMulticlass(schema) ? String.valueOf(event.labelText()) : event.label();
                    // A label that comes apart from its event goes by the order of the file.
                    if (event.example() == null
                            || rows.size() > Model.MOST_CLASSES
                            || (!Objects.equals(label, latest) && rows.containsKey(label))) {
                        return false;
                    }
                    rows.merge(label, 1L, Long::sum);
                    latest = label;
                }
            }
        } catch (IOException e) {
            // The job reports any damage when it gets there.
            return false;
        }
        return rows.values().stream().filter(count -> count >= FEWEST).count() >= 2;
    }

    private static boolean isMulticlass(Schema schema) {
        return requireNonNull(schema.values().classes()).areMany();
    }
}
