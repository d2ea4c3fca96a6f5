package io.otol.flink.internal.input.probe;

import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Notes on a reading that may not be the one that was meant, and that only the user can tell. */
final class Doubts {
    private static final Pattern ID_NAME = Pattern.compile("(?i:(.*[_ .-])?(id|code|no|nr|sku))|.*\\p{Ll}(Id|ID|Code)");
    private static final int FEWEST_IDS = 3;
    private static final int FEWEST_UNNAMED_IDS = 8;
    private static final int ROWS_PER_ID = 5;

    /** Twelve bytes hold 28 digits. Longer values are more likely hashes or UUIDs. */
    private static final int LONGEST_BASE_64 = 16;

    /** Padding, or what no word or ordinary code has inside it. */
    private static final Pattern NO_WORD = Pattern.compile(".*([=+/]|\\p{Ll}\\p{Lu}).*");

    private Doubts() {}

    static void check(Survey survey, Schema schema, Consumer<String> notes) {
        List<String> encoded = survey.columns.entrySet().stream()
                .filter(column -> schema.is(Dialect.Layout.NESTED)
                        && (schema.isFeature(column.getKey()) || schema.roleOf(column.getKey()) == Role.TARGET)
                        && schema.kindOf(column.getKey(), Kind.UNKNOWN) == Kind.UNKNOWN
                        && areEncodedDecimals(column.getValue(), schema))
                .map(Map.Entry::getKey)
                .toList();
        if (!encoded.isEmpty()) {
            notes.accept(
                    "the values of " + Names.list(encoded, 4)
                            + " look like decimals in Base64, which cannot be read as numbers without their schema: set Debezium's decimal.handling.mode to double or string, or the converter's schemas.enable to true");
        }
        Survey.Column keys = survey.columns.get(schema.field(Role.KEY));
        if (keys != null) {
            keys.texts.stream()
                    .map(Names::normal)
                    .collect(Collectors.groupingBy(
                            key -> key.toLowerCase(Locale.ROOT), TreeMap::new, Collectors.toCollection(TreeSet::new)))
                    .values()
                    .stream()
                    .filter(alike -> alike.size() > 1)
                    .findFirst()
                    .ifPresent(alike -> notes.accept("the keys " + Names.list(alike, 3)
                            + " differ only in letter case, and each has a model of its own"));
        }
        // A classifier learns whole numbers as ids too.
        List<String> ids = survey.columns.entrySet().stream()
                .filter(column -> schema.isFeature(column.getKey())
                        && schema.values().classes() == null
                        && !schema.is(Dialect.Layout.INDEXED)
                        && schema.kindOf(column.getKey(), Typing.kind(column.getValue(), schema)) == Kind.NUMBER
                        && areIds(column.getKey(), column.getValue(), schema))
                .map(Map.Entry::getKey)
                .toList();
        if (!ids.isEmpty()) {
            notes.accept("the whole numbers in " + Names.list(ids, 4)
                    + " are learned as quantities; if they are ids, name them in --categorical");
        }
    }

    /** By its name; or by large numbers that come again and again, and are neither years, round sums nor a dense range. */
    private static boolean areIds(String name, Survey.Column column, Schema schema) {
        List<String> texts = column.all().stream()
                .filter(text -> !schema.isMissing(text))
                .map(Numbers::canonical)
                .toList();
        if (!texts.stream().allMatch(text -> text.matches("\\d{1,18}"))) {
            return false;
        }
        long[] ids =
                texts.stream().mapToLong(Long::parseLong).distinct().sorted().toArray();
        if (ID_NAME.matcher(name).matches()) {
            return ids.length >= FEWEST_IDS;
        }
        return ids.length >= FEWEST_UNNAMED_IDS
                && ids.length * ROWS_PER_ID <= texts.size()
                && ids[0] >= 1000
                && !(ids[0] >= 1900 && ids[ids.length - 1] <= 2100)
                && ids[ids.length - 1] - ids[0] > 2L * ids.length
                && Arrays.stream(ids).anyMatch(id -> id % 5 != 0);
    }

    /** A word of four letters is Base64 too, so a quarter of the different values must be unlike words. */
    private static boolean areEncodedDecimals(Survey.Column column, Schema schema) {
        List<String> texts = column.texts.stream()
                .filter(text -> !schema.isMissing(text))
                .distinct()
                .toList();
        return column.numbers.isEmpty()
                && !texts.isEmpty()
                && texts.stream().allMatch(text -> text.length() <= LONGEST_BASE_64 && Numbers.mayBeBase64(text))
                && (texts.size() >= FEWEST_UNNAMED_IDS || texts.stream().anyMatch(text -> text.endsWith("=")))
                && 4 * texts.stream().filter(NO_WORD.asMatchPredicate()).count() >= texts.size();
    }
}
