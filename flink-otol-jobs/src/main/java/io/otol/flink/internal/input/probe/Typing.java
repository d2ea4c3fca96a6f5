package io.otol.flink.internal.input.probe;

import io.otol.flink.internal.input.schema.FieldTypes;
import io.otol.flink.internal.input.schema.KeptFields;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settles, by majority, whether each field holds numbers, categories or dates, and which mark its decimals have. */
final class Typing {
    private Typing() {}

    /** How many values can be read only with a decimal point, only with a comma, or with either but differently. */
    private record Marks(long point, long comma, @Nullable String ambiguous) {
        static Marks of(List<String> texts) {
            long point = 0;
            long comma = 0;
            String ambiguous = null;
            for (String text : texts) {
                double withPoint = Numbers.parse(text, false);
                double withComma = Numbers.parse(text, true);
                if (Double.isNaN(withPoint) != Double.isNaN(withComma)) {
                    point += Double.isNaN(withComma) ? 1 : 0;
                    comma += Double.isNaN(withPoint) ? 1 : 0;
                } else if (Double.compare(withPoint, withComma) != 0) {
                    ambiguous = ambiguous == null || text.contains(",") ? text : ambiguous;
                }
            }
            return new Marks(point, comma, ambiguous);
        }
    }

    static FieldTypes resolve(Survey survey, Schema given, Consumer<String> notes) {
        Map<String, String> units = Units.strip(survey, given, notes);
        Set<String> commaFields = given.values().decimalComma() == null ? commaFields(survey, given, notes) : Set.of();
        Map<String, Kind> kinds = new HashMap<>();
        survey.columns.forEach((path, column) -> kinds.put(path, kind(column, given)));
        kinds.values().removeIf(kind -> kind == Kind.UNKNOWN);
        Schema schema = given.with(new FieldTypes(kinds, commaFields, units, Set.of()));
        Set<String> keptAsNumbers = KeptFields.paths(schema).stream()
                .filter(path -> isPlainlyNumeric(path, survey.columns.get(path), schema))
                .collect(Collectors.toSet());
        for (String path : sentences(survey, schema)) {
            kinds.put(path, Kind.TEXT);
            notes.accept(Names.quote(path)
                    + " holds sentences, and is learned as words; --categorical takes each as a whole");
        }
        return new FieldTypes(kinds, commaFields, units, keptAsNumbers);
    }

    /** One 007 shows that the 123 beside it is a code too. */
    private static boolean isPlainlyNumeric(String path, Survey.@Nullable Column column, Schema schema) {
        return column != null
                && !schema.types().units().containsKey(path)
                && schema.kindOf(path, schema.sampledKind(path)) == Kind.NUMBER
                && column.texts.stream()
                        .allMatch(text -> schema.isMissing(text)
                                || KeptFields.plainNumber(text, schema.hasDecimalComma(path)) != null);
    }

    private static Set<String> commaFields(Survey survey, Schema schema, Consumer<String> notes) {
        Map<String, Marks> marks = new LinkedHashMap<>();
        survey.columns.forEach((path, column) -> {
            Role role = schema.roleOf(path);
            if (role == null
                    ? schema.isFeature(path) && !schema.lists(schema.fields().categorical(), path)
                    : role != Role.KEY && role != Role.ID && role != Role.TIME) {
                marks.put(path, Marks.of(column.texts));
            }
        });
        long lead =
                marks.values().stream().mapToLong(own -> own.comma - own.point).sum();
        Set<String> commaFields = new HashSet<>();
        marks.forEach((path, own) -> {
            if (own.comma == own.point ? lead > 0 : own.comma > own.point) {
                commaFields.add(path);
            }
            if (own.comma == own.point && lead == 0 && own.ambiguous != null) {
                doubt(path, own.ambiguous, schema, notes);
            }
        });
        return commaFields;
    }

    private static void doubt(String path, String example, Schema schema, Consumer<String> notes) {
        String value = Names.quote(example) + " in " + Names.quote(path);
        if (schema.syntax().delimiter().equals(";")
                || (example.contains(",") && schema.syntax().delimiter().equals("\t"))) {
            throw new UsageException(
                    value
                            + " may have a decimal mark or a thousands separator: say which with --decimal point or --decimal comma");
        }
        if (example.contains(",")) {
            notes.accept("the comma of " + value + " is read as a thousands separator; --decimal comma says otherwise");
        }
    }

    static Kind kind(Survey.Column column, Schema schema) {
        long numbers = column.numbers.size();
        long dates = 0;
        long words = 0;
        for (String text : column.texts) {
            if (schema.isMissing(text)) {
                continue;
            }
            if (!Double.isNaN(Numbers.parseWithEitherMark(text))
                    || text.equalsIgnoreCase("true")
                    || text.equalsIgnoreCase("false")) {
                numbers++;
            } else if (Times.looksLikeDate(text)) {
                dates++;
            } else {
                words++;
            }
        }
        if (numbers + dates + words == 0) {
            return Kind.UNKNOWN;
        }
        if (dates > numbers + words) {
            return Kind.DATE;
        }
        if (words > 0 && areCodes(column, schema)) {
            return Kind.CATEGORY;
        }
        return numbers >= words + dates || isMeasuredWithGaps(column, schema) ? Kind.NUMBER : Kind.CATEGORY;
    }

    /** As postcodes are: digits of about one length, and several different values that have letters among their digits. */
    private static boolean areCodes(Survey.Column column, Schema schema) {
        Map<Boolean, List<String>> byIsNumber = column.all().stream()
                .filter(text -> !schema.isMissing(text))
                .collect(Collectors.partitioningBy(text -> !Double.isNaN(Numbers.parseWithEitherMark(text))));
        List<String> digits = byIsNumber.getOrDefault(true, List.of());
        List<String> codes = byIsNumber.getOrDefault(false, List.of()).stream()
                .filter(text -> text.matches("(?=.*\\d)[\\p{Lu}\\d -]{3,12}"))
                .toList();
        return codes.size() >= Math.max(3, digits.size() / 100)
                && digits.stream().allMatch(text -> text.matches("\\d{3,10}"))
                && digits.stream().mapToInt(String::length).distinct().count() <= 2;
    }

    /** Many different numbers beside one or two words, however frequent: the words are codes for a missing value. */
    private static boolean isMeasuredWithGaps(Survey.Column column, Schema schema) {
        Map<Boolean, Set<String>> byIsWord = Stream.concat(column.texts.stream(), column.numbers.stream())
                .filter(text -> !schema.isMissing(text))
                .collect(Collectors.partitioningBy(
                        text -> Double.isNaN(Numbers.parseWithEitherMark(text)), Collectors.toSet()));
        return byIsWord.getOrDefault(true, Set.of()).size() <= 2
                && byIsWord.getOrDefault(false, Set.of()).size() >= 20;
    }

    static List<String> sentences(Survey survey, Schema schema) {
        return Sentences.among(survey, schema, column -> kind(column, schema) == Kind.CATEGORY);
    }
}
