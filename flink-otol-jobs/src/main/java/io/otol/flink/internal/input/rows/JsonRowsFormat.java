package io.otol.flink.internal.input.rows;

import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.input.csv.TableFormat;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Syntax;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;

/** A table whose rows are JSON arrays, inside one array or each on its line. The first is the header. */
public enum JsonRowsFormat implements TableFormat {
    JSON_ROWS;

    private static final Pattern NESTED = Pattern.compile("(?s)\\s*\\[\\s*\\[\\s*[^{\\s].*");
    private static final Pattern ROW = Pattern.compile("(?s)\\s*\\[\\s*[-\"\\d].*]\\s*");

    @Override
    public List<String> words() {
        return List.of("json-rows");
    }

    @Override
    public Format.Sign sniff(List<String> lines) {
        Cells cells = new Cells(Cells.JSON_ARRAY);
        return isOneArray(lines)
                        || Format.most(
                                lines,
                                line -> ROW.matcher(line).matches()
                                        && !cells.splitOrEmpty(line).isEmpty())
                ? Format.Sign.CONTENT
                : Format.Sign.NONE;
    }

    private static boolean isOneArray(List<String> lines) {
        return NESTED.matcher(String.join("", lines.subList(0, Math.min(3, lines.size()))))
                .matches();
    }

    @Override
    public String delimiter(String given) {
        return Cells.JSON_ARRAY;
    }

    @Override
    public Syntax prepare(List<String> lines, Syntax syntax) {
        return syntax.withSpansLines(isOneArray(lines));
    }

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return JsonFormat.JSON.frame(in, schema);
    }

    @Override
    public String toString() {
        return "JSON rows";
    }
}
