package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A folder's files one after another, in the order of their names, as Spark and Flink write a table. */
public final class PartFiles extends ConvertedInput {
    private static final int PIECE = 1 << 16;

    /** A header is looked for in so many bytes. */
    private static final int LONGEST_HEADER = 1 << 18;

    private static final int MOST_TITLE_ROWS = 30;
    private static final Pattern LINE = Pattern.compile("[^\\r\\n]+");

    private final List<Path> parts;
    private final Path folder;

    /** That of the first part that has a line; empty if that line is no header. */
    private @Nullable String header;

    private int opened;
    private InputStream current = InputStream.nullInputStream();
    private boolean isInsideLine;

    private PartFiles(Path folder) throws IOException {
        this.folder = folder;
        parts = in(folder);
        if (parts.isEmpty()) {
            throw new IOException("the folder has no files");
        }
        for (Path part : parts) {
            if (String.valueOf(part.getParent()).contains("=")) {
                throw new IOException(
                        "the name of the folder " + part.getParent()
                                + " holds a field, which would be lost: name one such folder, or write the field into the files");
            }
            // A part that does not fit stops the run before anything is learned.
            openPart(part).close();
        }
        header = null;
    }

    /** In the order in which they are read, and relative to the folder. */
    public static List<Path> in(Path folder) throws IOException {
        Path root = folder.toRealPath();
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(file -> Files.isRegularFile(file) && !isStandardOutput(file))
                    .map(root::relativize)
                    .filter(PartFiles::isData)
                    .sorted(Comparator.comparing(PartFiles::sortKey))
                    .toList();
        }
    }

    /** Markers, checksums and files that are still being written start with a dot or an underscore. */
    private static boolean isData(Path part) {
        return StreamSupport.stream(part.spliterator(), false)
                .noneMatch(name -> name.toString().matches("[._].*|~\\$.*"));
    }

    /** The shell has made that file before the job starts, which would then read its own predictions for ever. */
    private static boolean isStandardOutput(Path file) {
        try {
            return Files.isSameFile(file, Path.of("/dev/stdout"));
        } catch (IOException notShown) {
            return false;
        }
    }

    /** part-2 comes before part-10. */
    private static String sortKey(Path part) {
        return Pattern.compile("\\d+")
                .matcher(part.toString())
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
    }

    @Override
    public String description() {
        return "is a folder, and its " + Numbers.count(parts.size(), "file") + " are read as one";
    }

    @Override
    byte @Nullable [] next() throws IOException {
        byte[] piece = new byte[PIECE];
        int count = current.read(piece);
        if (count > 0) {
            isInsideLine = piece[count - 1] != '\n' && piece[count - 1] != '\r';
            return Arrays.copyOf(piece, count);
        }
        if (isInsideLine) {
            isInsideLine = false;
            return new byte[] {'\n'};
        }
        if (opened == parts.size()) {
            return null;
        }
        current.close();
        current = openPart(parts.get(opened++));
        return new byte[0];
    }

    /** Past its header, if that repeats the first part's. */
    private InputStream openPart(Path part) throws IOException {
        InputStream raw = Conversions.open(folder.resolve(part));
        try {
            InputStream in = new BufferedInputStream(Utf8Streams.open(raw, null));
            in.mark(LONGEST_HEADER + 1);
            String start = new String(in.readNBytes(LONGEST_HEADER), ISO_8859_1);
            in.reset();
            if (start.startsWith("Obj\1")) {
                throw new IOException(part + " is an Avro file, and those are read only one at a time");
            }
            // Below any title, the header is the widest of the lines before the data.
            MatchResult line = LINE.matcher(start)
                    .results()
                    .limit(MOST_TITLE_ROWS)
                    .takeWhile(found -> isHeader(found.group()))
                    .max(Comparator.comparingInt(found -> cells(found.group()).size()))
                    .orElse(null);
            if (header == null && !start.isBlank()) {
                header = line == null ? "" : line.group();
            } else if (line != null && line.group().equals(header)) {
                in.skipNBytes(line.end());
            } else if (line != null && header != null && !header.isEmpty()) {
                throw new IOException(
                        part + " has other columns than the files before it, or has them in another order");
            }
            return in;
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    /** A row of data has a number somewhere, and JSON names its own fields. */
    private static boolean isHeader(String line) {
        return !line.matches("\\s*[{\\[].*")
                && cells(line).stream()
                        .noneMatch(cell -> !Times.isHeading(cell) && !Double.isNaN(Numbers.parseWithEitherMark(cell)));
    }

    private static List<String> cells(String line) {
        return Arrays.stream(line.split("[,;|\\t]", -1))
                .map(cell -> cell.replace("\"", "").strip())
                .filter(cell -> !cell.isEmpty())
                .toList();
    }

    @Override
    public void close() throws IOException {
        current.close();
    }

    /** A folder as its parts, one after the other, and a file by itself. */
    public static InputStream open(Path path) throws IOException {
        return Files.isDirectory(path) ? new PartFiles(path) : Conversions.open(path);
    }
}
