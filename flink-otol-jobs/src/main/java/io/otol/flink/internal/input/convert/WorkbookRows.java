package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** A workbook's first sheet with a table, as CSV. A line's number is that of its row. */
final class WorkbookRows extends ConvertedInput {
    // Limits on what it unpacks to. Sheets are streamed, while their texts and styles are held in memory.
    private static final long MOST_SHEET_BYTES = 2L << 30;
    private static final long MOST_OTHER_BYTES = 128L << 20;

    /** Real sheets pack about tenfold. Beyond the size below, one that packs this much better is made to exhaust memory. */
    private static final int LARGEST_RATIO = 200;

    private static final long HARMLESS_BYTES = 16L << 20;

    /** A table shows within so many rows, by so many numbers under each other. A cover sheet has single ones. */
    private static final int ROWS_LOOKED_AT = 100;

    private static final int NUMBERS_IN_A_COLUMN = 3;
    private static final int MOST_ROWS = 1 << 20;

    private final ReadableWorkbook workbook;
    private final Sheet sheet;
    private final Iterator<Row> rows;
    private int lines;
    private int width;

    private WorkbookRows(ReadableWorkbook workbook) throws IOException {
        this.workbook = workbook;
        sheet = tableSheet(workbook);
        rows = sheet.openStream().iterator();
    }

    static ConvertedInput of(Path path) throws IOException {
        checkSize(path);
        ReadableWorkbook workbook = new ReadableWorkbook(path.toFile(), new ReadingOptions(true, true));
        try {
            return new WorkbookRows(workbook);
        } catch (IOException | RuntimeException e) {
            workbook.close();
            throw e;
        }
    }

    private static void checkSize(Path path) throws IOException {
        try (ZipFile zip = new ZipFile(path.toFile())) {
            if (zip.stream().noneMatch(entry -> entry.getName().matches(".*workbook\\d*\\.xml"))) {
                throw new IOException(
                        "it is a binary file, an archive but no .xlsx workbook: unpack it, or export it as CSV or JSON Lines");
            }
            List<? extends ZipEntry> parts = zip.stream()
                    .filter(entry -> entry.getName().matches(".*\\.(xml|rels)"))
                    .toList();
            for (ZipEntry part : parts) {
                long most = Math.min(
                        part.getName().contains("worksheets/") ? MOST_SHEET_BYTES : MOST_OTHER_BYTES,
                        Math.max(HARMLESS_BYTES, LARGEST_RATIO * part.getCompressedSize()));
                if (part.getSize() > most || isLargerThanDeclared(zip, part)) {
                    throw new IOException(
                            "it unpacks past the limits for a workbook: 2 GiB for a sheet, 128 MiB for its texts, and 200 times their packed size");
                }
            }
        } catch (ZipException | EOFException e) {
            throw new IOException("it is a binary file, a workbook or an archive, that is cut short or damaged", e);
        }
    }

    private static boolean isLargerThanDeclared(ZipFile zip, ZipEntry part) throws IOException {
        try (InputStream in = zip.getInputStream(part)) {
            in.skipNBytes(part.getSize());
            return in.read() >= 0;
        }
    }

    private static Sheet tableSheet(ReadableWorkbook workbook) throws IOException {
        Sheet filled = null;
        for (Sheet sheet : workbook.getSheets()
                .filter(any -> any.getVisibility() != SheetVisibility.HIDDEN
                        && any.getVisibility() != SheetVisibility.VERY_HIDDEN)
                .toList()) {
            try (Stream<Row> all = sheet.openStream()) {
                List<Row> first = all.filter(row -> row.getFirstNonEmptyCell().isPresent())
                        .limit(ROWS_LOOKED_AT)
                        .toList();
                if (holdsTable(first)) {
                    return sheet;
                }
                filled = filled == null && first.size() > 1 ? sheet : filled;
            }
        }
        if (filled == null) {
            throw new IOException("no sheet of the workbook has a table");
        }
        return filled;
    }

    private static boolean holdsTable(List<Row> rows) {
        Map<Integer, Integer> runs = Map.of();
        for (Row row : rows) {
            Map<Integer, Integer> longer = new HashMap<>();
            for (Cell cell : row) {
                if (cell != null
                        && !Double.isNaN(
                                Numbers.parseWithEitherMark(cell.getText().strip()))) {
                    longer.put(cell.getColumnIndex(), runs.getOrDefault(cell.getColumnIndex(), 0) + 1);
                }
            }
            if (longer.containsValue(NUMBERS_IN_A_COLUMN)) {
                return true;
            }
            runs = longer;
        }
        return false;
    }

    @Override
    public String description() {
        return "is a workbook, and its sheet " + Names.quote(sheet.getName()) + " is read";
    }

    @Override
    byte @Nullable [] next() {
        if (!rows.hasNext()) {
            return null;
        }
        Row row = rows.next();
        List<String> cells = row.stream()
                .map(cell -> cell == null ? "" : WorkbookCells.text(cell, workbook.isDate1904()))
                .toList();
        for (int i = width; i < cells.size(); i++) {
            width = cells.get(i).isEmpty() ? width : i + 1;
        }
        int skipped = Math.max(0, Math.min(row.getRowNum(), MOST_ROWS) - lines - 1);
        lines += skipped + 1;
        // A sheet leaves out the empty cells at a row's end.
        return IntStream.range(0, width)
                .mapToObj(i -> i < cells.size() ? quoted(cells.get(i)) : "")
                .collect(Collectors.joining(",", "\n".repeat(skipped), "\n"))
                .getBytes(UTF_8);
    }

    private static String quoted(String cell) {
        return cell.chars().anyMatch(c -> "\",;|\t\r\n#{[".indexOf(c) >= 0)
                ? '"' + cell.replace("\"", "\"\"") + '"'
                : cell;
    }

    @Override
    public void close() throws IOException {
        workbook.close();
    }
}
