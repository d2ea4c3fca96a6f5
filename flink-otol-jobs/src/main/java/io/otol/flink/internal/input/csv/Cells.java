package io.otol.flink.internal.input.csv;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.otol.core.part.RefusedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Splits one row into its cells. */
public final class Cells {
    /** Those that are recognised without being named. In a tie the earlier wins, since commas also mark decimals. */
    public static final List<String> DELIMITERS = List.of("\t", ";", ",", "|");

    private static final CsvFactory FACTORY =
            CsvFactory.builder().enable(CsvParser.Feature.TRIM_SPACES).build();

    private final CsvSchema dialect;

    /** For rows with this delimiter of one character. */
    public Cells(String delimiter) {
        dialect = CsvSchema.emptySchema().withColumnSeparator(delimiter.charAt(0));
    }

    /** Stripped. @throws RefusedException if a quote is broken or it is more than one row */
    public List<String> split(String row) {
        List<String> cells = new ArrayList<>();
        try (CsvParser parser = FACTORY.createParser(row)) {
            parser.setSchema(dialect);
            parser.nextToken();
            while (parser.nextToken() == JsonToken.VALUE_STRING) {
                cells.add(parser.getText().strip());
            }
            if (parser.nextToken() != null) {
                throw new RefusedException("the record holds more than one row");
            }
        } catch (IOException e) {
            throw new RefusedException("broken CSV: a quote is not closed, or text follows it");
        }
        return cells;
    }

    /** No cells for a row that is broken. */
    public List<String> splitOrEmpty(String row) {
        try {
            return split(row);
        } catch (RefusedException e) {
            return List.of();
        }
    }

    /** Whether a row has a cell for each column, and only empty ones beyond. */
    public static boolean fit(List<String> cells, int columns) {
        return cells.size() >= columns && width(cells) <= columns;
    }

    /** How many cells there are up to the last that is not empty. */
    public static int width(List<String> cells) {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }
}
