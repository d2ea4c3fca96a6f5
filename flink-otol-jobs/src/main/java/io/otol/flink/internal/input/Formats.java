package io.otol.flink.internal.input;

import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.libsvm.LibsvmFormat;
import io.otol.flink.internal.input.rows.JsonRowsFormat;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.text.UsageException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The table of formats. */
public final class Formats {
    /** Where two have equal signs, the earlier wins. */
    public static final List<Format> ALL =
            List.of(AvroFormat.AVRO, JsonRowsFormat.JSON_ROWS, JsonFormat.JSON, CsvFormat.CSV, LibsvmFormat.LIBSVM);

    private static final List<String> BINARY_STARTS = List.of("PK\3\4", "PAR1", "ÐÏ\021", "BZh9", "(µ/ý", "ý7zXZ");

    private Formats() {}

    public static List<String> words() {
        return ALL.stream().flatMap(format -> format.words().stream()).toList();
    }

    public static Format named(String word) {
        return ALL.stream()
                .filter(format -> format.words().contains(word))
                .findAny()
                .orElseThrow();
    }

    public static Format guess(String name, List<String> lines) {
        if (BINARY_STARTS.stream().anyMatch(lines.get(0)::startsWith)) {
            throw new UsageException(
                    name
                            + " is a binary file: .xlsx and Parquet are read only from a plain file, so export anything else as CSV or JSON Lines");
        }
        String bare = name.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return Collections.max(ALL, Comparator.comparing(format -> sign(format, bare, lines)));
    }

    /** Anything is called .csv, so a table's name says nothing. */
    private static Format.Sign sign(Format format, String name, List<String> lines) {
        Format.Sign sniffed = format.sniff(lines);
        boolean isNamed = format.layout() != Dialect.Layout.TABLE
                && format.words().stream().anyMatch(word -> name.endsWith("." + word));
        return isNamed && sniffed != Format.Sign.CONTENT ? Format.Sign.FILE_NAME : sniffed;
    }
}
