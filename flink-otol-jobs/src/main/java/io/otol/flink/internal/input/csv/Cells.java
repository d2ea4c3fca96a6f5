package io.otol.flink.internal.input.csv;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits one row into its cells. */
public final class Cells {
    /** Those that are recognised without being named. In a tie the earlier wins, since commas also mark decimals. */
    public static final List<String> DELIMITERS = List.of("\t", ";", ",", "|");

    private static final CsvFactory FACTORY =
            CsvFactory.builder().enable(CsvParser.Feature.TRIM_SPACES).build();

    /** Stand for a delimiter where two spaces or more part the cells, where any do, and where a row is a JSON array. */
    static final String WIDE_GAPS = "  ";

    static final String GAPS = " \t";
    public static final String JSON_ARRAY = "[]";

    private static final JsonFactory JSON = new JsonFactory();
    private static final Map<String, Pattern> ALIGNED = Map.of(
            WIDE_GAPS,
            Pattern.compile("\"([^\"]*+)\"|\\S++(?: \\S++)*+"),
            GAPS,
            Pattern.compile("\"([^\"]*+)\"|\\S++"));

    private final String delimiter;
    private final @Nullable Pattern aligned;
    private final CsvSchema dialect;

    public Cells(String delimiter) {
        this.delimiter = delimiter;
        aligned = ALIGNED.get(delimiter);
        dialect = CsvSchema.emptySchema().withColumnSeparator(delimiter.charAt(0));
    }

    /** Stripped. @throws RefusedException if a quote is broken or it is more than one row */
    public List<String> split(String row) {
        if (aligned != null) {
            return aligned.matcher(row)
                    .results()
                    .map(cell -> requireNonNullElse(cell.group(1), cell.group()).strip())
                    .toList();
        }
        return delimiter.equals(JSON_ARRAY) ? elements(row) : delimited(row);
    }

    private static List<String> elements(String row) {
        List<String> cells = new ArrayList<>();
        try (JsonParser json = JSON.createParser(row)) {
            boolean isArray = json.nextToken() == JsonToken.START_ARRAY;
            while (isArray && json.nextToken().isScalarValue()) {
                cells.add(
                        json.hasToken(JsonToken.VALUE_NULL)
                                ? ""
                                : json.getText().strip());
            }
            if (!json.hasToken(JsonToken.END_ARRAY) || json.nextToken() != null) {
                throw new RefusedException("the row is not one JSON array of plain values");
            }
        } catch (IOException e) {
            throw new RefusedException("broken JSON: the row is no whole array");
        }
        return cells;
    }

    private List<String> delimited(String row) {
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

    static List<String> delimiters(Schema schema) {
        return schema.syntax().delimiter().isEmpty()
                ? DELIMITERS
                : List.of(schema.syntax().delimiter());
    }
}
