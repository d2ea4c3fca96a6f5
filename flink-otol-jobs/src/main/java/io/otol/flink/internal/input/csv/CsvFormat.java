package io.otol.flink.internal.input.csv;

import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Schema;
import java.io.InputStream;
import java.util.List;

/** A table, with any of the usual delimiters. */
public enum CsvFormat implements TableFormat {
    CSV;

    @Override
    public List<String> words() {
        return List.of("csv", "tsv");
    }

    @Override
    public Format.Sign sniff(List<String> lines) {
        return Format.Sign.NOTHING_BETTER;
    }

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return new RowFramer(in, String.join("", Cells.delimiters(schema)));
    }
}
