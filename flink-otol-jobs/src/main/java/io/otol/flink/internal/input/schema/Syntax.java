package io.otol.flink.internal.input.schema;

import io.otol.flink.internal.endpoint.RegistryAccess;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an input's bytes are cut into records and cells.
 *
 * @param encoding null unless the user said
 * @param registry null unless messages may be in Avro
 * @param spansLines whether a record may have several lines
 * @param delimiter empty while unknown; on a topic, each line then shows its own
 * @param columns an empty name is a column to leave out
 * @param leadingRecords the title and the header
 */
public record Syntax(
        Dialect format,
        @Nullable String encoding,
        @Nullable RegistryAccess registry,
        boolean spansLines,
        String delimiter,
        List<String> columns,
        int leadingRecords)
        implements Serializable {
    public Syntax withFormat(Dialect other) {
        return new Syntax(other, encoding, registry, spansLines, other.delimiter(delimiter), columns, leadingRecords);
    }

    public Syntax withSpansLines(boolean spans) {
        return new Syntax(format, encoding, registry, spans, delimiter, columns, leadingRecords);
    }

    public Syntax withTable(String delimiter, List<String> columns, int leadingRecords) {
        return new Syntax(format, encoding, registry, spansLines, delimiter, List.copyOf(columns), leadingRecords);
    }
}
