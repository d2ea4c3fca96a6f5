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
import org.jspecify.annotations.Nullable;

/** Finds a file that is sorted by its class. Learned in that order, a model would know only the last class, and would seem all but perfect. */
final class ClassBlocks {
    /** Two classes must have so many rows. Fewer may lie together by chance. */
    private static final int FEWEST = 6;

    private ClassBlocks() {}

    /** The rows of each class so far, and whether they have come in one run each. */
    private static final class Runs {
        private final Map<Object, Long> rows = new HashMap<>();
        private @Nullable Object latest;
        private boolean areUnbroken = true;

        void add(Object label) {
            areUnbroken &= (label.equals(latest) || !rows.containsKey(label)) && rows.size() <= Model.MOST_CLASSES;
            if (areUnbroken) {
                rows.merge(label, 1L, Long::sum);
            }
            latest = label;
        }

        /** 0 unless they show a sorting. */
        long sortedRows() {
            boolean shows = areUnbroken
                    && rows.values().stream().filter(count -> count >= FEWEST).count() >= 2;
            return shows ? rows.values().stream().mapToLong(count -> count).sum() : 0;
        }
    }

    /** Whether it is sorted as a whole, or within the keys that have most of its rows. It reads on only while that may hold, and is false for input that it cannot read to the end. */
    static boolean areSorted(Sample.Opener opener, Schema schema) {
        Runs whole = new Runs();
        Map<String, Runs> byKey = new HashMap<>();
        long labels = 0;
        try (FileRecords records = new FileRecords(opener.open(), "", schema)) {
            while (records.advance()) {
                for (Decoded decoded : records.decoded()) {
                    Event event = decoded.event();
                    if (event == null || !event.hasLabel()) {
                        continue;
                    }
                    Object label = isMulticlass(schema) ? String.valueOf(event.labelText()) : event.label();
                    Runs own = byKey.computeIfAbsent(String.valueOf(event.key()), any -> new Runs());
                    own.add(label);
                    whole.add(label);
                    labels++;
                    // A label that comes apart from its event goes by the order of the file.
                    if (event.example() == null || !own.areUnbroken) {
                        return false;
                    }
                }
            }
        } catch (IOException e) {
            // The job reports any damage when it gets there.
            return false;
        }
        return whole.sortedRows() > 0
                || 2 * byKey.values().stream().mapToLong(Runs::sortedRows).sum() > labels;
    }

    private static boolean isMulticlass(Schema schema) {
        return requireNonNull(schema.values().classes()).areMany();
    }
}
