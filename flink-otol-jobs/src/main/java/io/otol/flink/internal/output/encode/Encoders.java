package io.otol.flink.internal.output.encode;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.channel.Column;
import java.util.ArrayList;
import java.util.List;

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
                    && form.keyFields().names().size() > (form.isTable() ? 0 : 1)) {
                all.add(Column.of(
                        CsvLine.KEY_FIELDS,
                        Column.Type.TEXT_MAP,
                        record -> column.get(record) instanceof String key
                                ? form.keyFields().of(key)
                                : null));
            }
        }
        if (form.makesTable(channel)) {
            return new CsvLine<>(all, form);
        }
        JsonLine json = new JsonLine();
        return record -> json.of(record, all);
    }
}
