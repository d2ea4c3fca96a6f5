package io.otol.flink.internal.probe;

import io.otol.flink.internal.decode.Cells;
import io.otol.flink.internal.decode.Format;
import io.otol.flink.internal.frame.Framing;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells the format and the framing from a file's name and first lines. */
final class FormatGuess {
    private static final Pattern PAIR = Pattern.compile("qid:\\S+|\\d+:[^:;|]+");
    private static final Pattern TIME_AND_NEXT_CELL = Pattern.compile("\\d\\d?:\\d\\d(\\.\\d+)?[Z\"]?,.*");
    private static final Pattern ARRAY = Pattern.compile("(?s)\\[\\s*([{\\]].*)?");

    private FormatGuess() {}

    static Format format(String name, List<String> lines) {
        String first = lines.isEmpty() ? "" : lines.get(0);
        if (first.startsWith("PK\3\4")
                || first.startsWith("PAR1")
                || first.startsWith("Obj\1")
                || first.startsWith("ÐÏ\021")
                || first.startsWith("BZh9")
                || first.startsWith("(µ/ý")
                || first.startsWith("ý7zXZ")) {
            throw new UsageException(
                    name + " is a binary file, such as a workbook or an archive: export it as CSV or JSON Lines");
        }
        if (ARRAY.matcher(first.strip()).matches()
                || first.strip().equals("{")
                || most(lines, line -> line.strip().startsWith("{"))) {
            return Format.JSON;
        }
        if (isLibsvm(lines)) {
            return Format.LIBSVM;
        }
        String bare = name.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        if (bare.matches(".*\\.(json|jsonl|ndjson)")) {
            return Format.JSON;
        }
        return bare.matches(".*\\.(libsvm|svm)")
                ? Format.LIBSVM
                : first.strip().startsWith("{") ? Format.JSON : Format.CSV;
    }

    /** A time such as 06:30 looks like a pair, so what stands around the pairs must fit too. */
    private static boolean isLibsvm(List<String> lines) {
        List<String> records =
                lines.stream().filter(line -> !line.startsWith("#")).toList();
        return most(records, FormatGuess::isLibsvm) && !isHeader(records);
    }

    private static boolean isLibsvm(String line) {
        String[] words = line.replaceFirst("#.*", "").strip().split("\\s+", 4);
        return words.length > 1
                && words[0].matches("[^,;|\"]+")
                && !Times.looksLikeDate(words[0])
                && Arrays.stream(words, 1, Math.min(3, words.length))
                        .allMatch(word -> PAIR.matcher(word).matches()
                                && !TIME_AND_NEXT_CELL.matcher(word).matches());
    }

    /** Whether the first line has names for the columns of the second. */
    private static boolean isHeader(List<String> lines) {
        return lines.size() > 1
                && !lines.get(0).contains(":")
                && lines.get(0).chars().anyMatch(Character::isLetter)
                && Cells.DELIMITERS.stream().map(Cells::new).anyMatch(cells -> {
                    int columns = cells.splitOrEmpty(lines.get(0)).size();
                    return columns > 1
                            && columns == cells.splitOrEmpty(lines.get(1)).size();
                });
    }

    static Framing framing(Format format, List<String> lines) {
        if (format != Format.JSON) {
            return format == Format.CSV ? Framing.ROWS : Framing.LINES;
        }
        String first = lines.isEmpty() ? "" : lines.get(0).strip();
        boolean wholeLines =
                most(lines, line -> line.startsWith("{") && line.strip().endsWith("}"));
        boolean spansLines = ARRAY.matcher(first).matches() || first.equals("{");
        return spansLines && !(wholeLines && !first.startsWith("[")) ? Framing.DOCUMENTS : Framing.LINES;
    }

    private static boolean most(List<String> lines, Predicate<String> test) {
        return 2 * lines.stream().filter(test).count() > lines.size();
    }
}
