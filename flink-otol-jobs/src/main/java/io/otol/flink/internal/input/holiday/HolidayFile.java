package io.otol.flink.internal.input.holiday;

import io.otol.core.part.Holidays;
import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The holidays in a file of {@code date,name}. It is read once, and its dates travel with the job. */
public record HolidayFile(String source, Map<LocalDate, String> names) implements Holidays {
    /** Far more than any calendar needs. It keeps a wrong file from filling the heap. */
    private static final int MOST_BYTES = 4 << 20;

    /** Of a row that has only a date. */
    private static final String UNNAMED = "holiday";

    /** A spreadsheet may add a midnight. */
    private static final Pattern DATE = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?:[T ]00:00(?::00)?Z?)?");

    /** @throws IllegalArgumentException naming the first line that is no holiday */
    public static HolidayFile read(Path file) throws IOException {
        List<String> lines;
        try (InputStream raw = Files.newInputStream(file);
                InputStream in = Utf8Streams.open(raw, null)) {
            byte[] bytes = in.readNBytes(MOST_BYTES + 1);
            if (bytes.length > MOST_BYTES) {
                throw new IllegalArgumentException(file + " is over 4 MB, which is too much for a list of holidays");
            }
            lines = Encodings.decode(bytes).lines().toList();
        }
        Map<LocalDate, String> names = new HashMap<>();
        for (int line = 0; line < lines.size(); line++) {
            String row = lines.get(line);
            // Before the first holiday, a row without a digit is a title or a header.
            if (!row.matches("[\\s,;|]*|#.*") && !(names.isEmpty() && row.matches("\\D*"))) {
                add(row, names, file + ":" + (line + 1));
            }
        }
        if (names.isEmpty()) {
            throw new IllegalArgumentException(file + " holds no holiday: give rows such as 2025-12-25,Christmas");
        }
        return new HolidayFile(file.toString(), Map.copyOf(names));
    }

    /** The date and the name may come in either order. */
    private static void add(String row, Map<LocalDate, String> names, String place) {
        List<String> cells = cells(row);
        LocalDate date = cells.stream()
                .limit(2)
                .map(HolidayFile::date)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(place + ": " + Names.printable(Names.quote(row))
                        + " is not a date and a name, such as 2025-12-25,Christmas"));
        names.putIfAbsent(
                date,
                cells.stream()
                        .filter(cell -> !cell.isEmpty() && date(cell) == null)
                        .findFirst()
                        .map(Names::normal)
                        .orElse(UNNAMED));
    }

    /** A date holds no delimiter, so the first one in the row is the row's. Empty if a quote is broken. */
    private static List<String> cells(String row) {
        return new Cells(Cells.DELIMITERS.stream()
                        .filter(row::contains)
                        .min(Comparator.comparingInt(row::indexOf))
                        .orElse(","))
                .splitOrEmpty(row);
    }

    private static @Nullable LocalDate date(String cell) {
        Matcher date = DATE.matcher(cell);
        try {
            return date.matches() ? LocalDate.parse(date.group(1)) : null;
        } catch (DateTimeException e) {
            return null;
        }
    }

    @Override
    public @Nullable String nameOn(LocalDate date) {
        return names.get(date);
    }

    @Override
    public String toString() {
        return source;
    }
}
