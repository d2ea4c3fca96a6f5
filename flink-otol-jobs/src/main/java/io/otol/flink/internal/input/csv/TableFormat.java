package io.otol.flink.internal.input.csv;

import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.text.UsageException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** What all formats of rows under a header share, however their rows are cut out. */
public interface TableFormat extends Format {
    @Override
    default Dialect.Layout layout() {
        return Dialect.Layout.TABLE;
    }

    @Override
    default RecordParser parser(Schema schema) {
        return new CsvRecords(schema);
    }

    @Override
    default Syntax findHeader(String name, Sample sample, Schema schema, Consumer<String> notes) {
        return TableLayout.resolve(name, sample.texts(), schema, notes);
    }

    @Override
    default Survey surveyFile(Sample sample, Schema schema) {
        Syntax syntax = schema.syntax();
        List<List<String>> rows = TableLayout.split(sample.texts(), syntax.delimiter());
        return survey(syntax.columns(), rows.subList(syntax.leadingRecords(), rows.size()));
    }

    @Override
    default Survey survey(Sample sample, Schema schema) {
        if (schema.syntax().columns().isEmpty()) {
            throw new UsageException("CSV on a topic has no header: name its columns with --columns");
        }
        return survey(
                schema.syntax().columns(),
                Cells.delimiters(schema).stream()
                        .map(delimiter -> TableLayout.split(sample.texts(), delimiter))
                        .max(Comparator.comparingLong(rows -> rows.stream()
                                .filter(row ->
                                        row.size() == schema.syntax().columns().size())
                                .count()))
                        .orElseThrow());
    }

    private static Survey survey(List<String> names, List<List<String>> rows) {
        Survey survey = new Survey();
        for (int i = 0; i < names.size(); i++) {
            Survey.Column column = survey.column(names.get(i));
            for (List<String> row : rows) {
                if (Cells.fit(row, names.size()) && !row.get(i).equals(names.get(i))) {
                    column.texts.add(row.get(i));
                }
            }
        }
        return survey;
    }
}
