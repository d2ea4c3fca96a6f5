package io.otol.flink.internal.input.probe;

import io.otol.core.Features;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.function.Predicate;

/** Tells free text from categories whose names have several words. */
final class Sentences {
    private static final int FEWEST_VALUES = 10;
    private static final double LEAST_MEAN_WORDS = 3.5;
    private static final double LEAST_DISTINCT = 0.5;

    private Sentences() {}

    /** The features that no option has typed, and whose values are mostly different and several words long. */
    static List<String> among(Survey survey, Schema schema, Predicate<Survey.Column> isCategory) {
        return survey.columns.entrySet().stream()
                .filter(column -> schema.isFeature(column.getKey())
                        && schema.kindOf(column.getKey(), Kind.UNKNOWN) == Kind.UNKNOWN
                        && isCategory.test(column.getValue())
                        && areSentences(column.getValue(), schema))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static boolean areSentences(Survey.Column column, Schema schema) {
        List<String> texts =
                column.texts.stream().filter(text -> !schema.isMissing(text)).toList();
        return texts.size() >= FEWEST_VALUES
                && new HashSet<>(texts).size() > LEAST_DISTINCT * texts.size()
                && texts.stream().mapToInt(Sentences::words).sum() >= LEAST_MEAN_WORDS * texts.size();
    }

    /** An id such as a UUID has parts too, but in ASCII only spaces make words. */
    private static int words(String text) {
        return text.chars().allMatch(c -> c < 128)
                ? new StringTokenizer(text).countTokens()
                : Features.Bag.ofText("", text).items().size();
    }
}
