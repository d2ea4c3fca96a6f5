package io.otol.flink.internal.input.rows;

import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import java.io.InputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A table whose rows are JSON arrays, inside one array or each on its line. The first is the header. */
public enum JsonRowsFormat implements Format {
    JSON_ROWS;

    private static final Pattern NESTED = Pattern.compile("(?s)\\s*\\[\\s*\\[\\s*[^{\\s].*");
    private static final Pattern ROW = Pattern.compile("(?s)\\s*\\[\\s*[-\"\\d].*]\\s*");

    @Override
    public List<String> words() {
        return List.of("json-rows");
    }

    @Override
    public Format.Layout layout() {
        return Format.Layout.TABLE;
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
    public void prepare(List<String> lines, Schema schema) {
        schema.spansLines = isOneArray(lines);
        schema.delimiter = Cells.JSON_ARRAY;
    }

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return JsonFormat.JSON.frame(in, schema);
    }

    @Override
    public Survey survey(Sample sample, Schema schema) {
        schema.delimiter = Cells.JSON_ARRAY;
        return CsvFormat.CSV.survey(sample, schema);
    }

    @Override
    public Survey surveyFile(String name, Sample sample, Schema schema, Consumer<String> notes) {
        return CsvFormat.CSV.surveyFile(name, sample, schema, notes);
    }

    @Override
    public RecordParser parser(Schema schema) {
        return CsvFormat.CSV.parser(schema);
    }

    @Override
    public String toString() {
        return "JSON rows";
    }
}
