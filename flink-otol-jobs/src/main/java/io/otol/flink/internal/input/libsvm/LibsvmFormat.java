package io.otol.flink.internal.input.libsvm;

import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.frame.LineFramer;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Times;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** A label and sparse numbers on each line. */
public enum LibsvmFormat implements Format {
    LIBSVM;

    private static final Pattern PAIR = Pattern.compile("qid:\\S+|\\d+:[^:;|]+");
    private static final Pattern TIME_AND_NEXT_CELL = Pattern.compile("\\d\\d?:\\d\\d(\\.\\d+)?[Z\"]?,.*");

    @Override
    public List<String> words() {
        return List.of("libsvm", "svm");
    }

    @Override
    public Dialect.Layout layout() {
        return Dialect.Layout.INDEXED;
    }

    @Override
    public RecordParser parser(Schema schema) {
        return new LibsvmRecords(schema);
    }

    /** A time such as 06:30 looks like a pair, so what stands around the pairs must fit too. */
    @Override
    public Format.Sign sniff(List<String> lines) {
        List<String> records =
                lines.stream().filter(line -> !line.startsWith("#")).toList();
        return Format.most(records, LibsvmFormat::isLibsvm) && !isHeader(records)
                ? Format.Sign.CONTENT
                : Format.Sign.NONE;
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

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return new LineFramer(in);
    }

    @Override
    public Survey survey(Sample sample, Schema schema) {
        Survey survey = new Survey();
        sample.texts().stream()
                .map(line -> line.strip().split("\\s", 2)[0])
                .filter(first -> !first.contains(":") && !first.startsWith("#"))
                .forEach(survey.column(schema.fields().roles().getOrDefault(Role.TARGET, "y")).texts::add);
        return survey;
    }
}
