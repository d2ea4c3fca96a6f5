package io.otol.flink.internal.output.encode;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.record.Keys;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the encoder of an output. */
public final class Encoders {
    private Encoders() {}

    public static <T> LineEncoder<T> of(OutputForm form, Channel<T> channel) {
        return of(form, channel, channel.columns());
    }

    static <T> LineEncoder<T> of(OutputForm form, Channel<?> channel, List<Column<T>> columns) {
        List<Column<T>> all = new ArrayList<>();
        for (Column<T> column : columns) {
            all.add(column);
            if (column.name().equals("key")
                    && channel != Channels.MODELS
                    && channel != Channels.REJECTED
                    && form.keyFields().size() > (form.isTable() ? 0 : 1)) {
                all.add(Column.of(
                        CsvLine.KEY_FIELDS,
                        Column.Type.TEXT_MAP,
                        record -> split(form.keyFields(), (String) column.get(record))));
            }
        }
        if (form.makesTable(channel)) {
            return new CsvLine<>(all, form);
        }
        JsonLine json = new JsonLine();
        return record -> json.of(record, all);
    }

    /** A record may lack a field that is the key only by default, so the values are matched from the end. */
    private static @Nullable Map<String, String> split(List<String> keyFields, @Nullable String key) {
        if (key == null) {
            return null;
        }
        List<String> values = keyFields.size() == 1 ? List.of(key) : Keys.split(key);
        Map<String, String> byField = new LinkedHashMap<>();
        for (int fromEnd = Math.min(values.size(), keyFields.size()); fromEnd > 0; fromEnd--) {
            byField.put(keyFields.get(keyFields.size() - fromEnd), values.get(values.size() - fromEnd));
        }
        return byField;
    }
}
