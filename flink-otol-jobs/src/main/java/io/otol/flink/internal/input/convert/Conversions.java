package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells the files that must be converted by their first bytes. */
public final class Conversions {
    private Conversions() {}

    /** The file's own bytes, unless it is a workbook or Parquet. */
    public static InputStream open(Path path) throws IOException {
        String start = "";
        if (Files.isRegularFile(path)) {
            try (InputStream in = Files.newInputStream(path)) {
                start = new String(in.readNBytes(4), ISO_8859_1);
            }
        }
        try {
            return start.equals("PK\3\4")
                    ? WorkbookRows.of(path)
                    : start.equals("PAR1") ? ParquetRows.of(path) : new FileInputStream(path.toFile());
        } catch (RuntimeException e) {
            throw new IOException("it is cut short or damaged", e);
        }
    }
}
