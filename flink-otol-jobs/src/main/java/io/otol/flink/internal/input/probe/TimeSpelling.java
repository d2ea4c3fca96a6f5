package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.DateOrder;
import io.otol.flink.internal.text.DateText;
import io.otol.flink.internal.text.Epochs;
import io.otol.flink.internal.text.Numbers;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Settles how a file writes its times, where one value alone cannot tell. */
record TimeSpelling(String input, Survey survey, Sample.Opener opener) {
    private static final Pattern YEAR_AND_MORE = Pattern.compile("(19|20)\\d\\d[0-5]\\d");

    /**
     * @param format as {@code --time-format} has it; null if the times need none, or it stays open
     * @param note how they are read; or, without a format, why they cannot be. Null if there is nothing to say
     */
    record Finding(@Nullable String format, @Nullable String note) {
        boolean isOpen() {
            return format == null && note != null;
        }
    }

    /** @param isAlone whether the field holds the whole time */
    Finding of(String field, boolean isAlone, Schema schema) {
        Survey.Column column = requireNonNull(survey.columns.get(field));
        String times = "the times of " + input + " are read as ";
        if (schema.values().timeFormat() != null) {
            return new Finding(null, null);
        }
        if (isSerial(column)) {
            return new Finding(
                    Epochs.SERIAL, times + "a spreadsheet's serial dates; --time-format seconds says otherwise");
        }

        if (isAlone && Format.most(column.all(), YEAR_AND_MORE.asMatchPredicate()) && holdsWeeks(field, schema)) {
            return new Finding(
                    null,
                    "the times look like years and weeks, which are not read: write each week's first day, or say --time-format seconds");
        }
        Optional<DigitTimes> digits = DigitTimes.of(column).filter(form -> isAlone);
        if (digits.isPresent()) {
            return new Finding(
                    digits.get().pattern, times + digits.get().meaning + "; --time-format seconds says otherwise");
        }
        if (column.texts.stream().allMatch(text -> DateText.numbered(text) == null)
                || !Format.most(column.texts, text -> schema.isMissing(text) || DateText.numbered(text) != null)) {
            return new Finding(null, null);
        }
        DateOrderProof proof = new DateOrderProof();
        boolean isComplete = forEachValue(field, schema, proof::add);
        return of(proof, isComplete);
    }

    /** The first rows may all lie in a year's first twelve weeks, and pass for months. */
    private boolean holdsWeeks(String field, Schema schema) {
        Set<String> beyondMonths = new HashSet<>();
        forEachValue(field, schema, text -> {
            if (YEAR_AND_MORE.matcher(text).matches() && Integer.parseInt(text.substring(4)) > 12) {
                beyondMonths.add(text);
            }
        });
        // One such may be a slip.
        return beyondMonths.size() > 1;
    }

    private boolean forEachValue(String field, Schema schema, Consumer<String> action) {
        return Sample.forEach(
                opener,
                schema,
                in -> Format.of(schema).frame(in, schema),
                some -> Format.of(schema)
                        .survey(some, schema)
                        .column(field)
                        .all()
                        .forEach(action));
    }

    /** For a table whose columns are headed by times. */
    Finding ofHeadings(Schema schema) {
        List<String> dates = survey.columns.keySet().stream()
                .filter(name -> DateText.numbered(name) != null)
                .toList();
        DateOrderProof proof = new DateOrderProof();
        dates.forEach(proof::add);
        return dates.isEmpty() || schema.values().timeFormat() != null ? new Finding(null, null) : of(proof, true);
    }

    private Finding of(DateOrderProof proof, boolean isComplete) {
        DateOrder order = proof.order(isComplete);
        return order == null
                ? new Finding(null, proof.doubt())
                : new Finding(
                        order.word(), "the dates of " + input + " are read " + order.word() + ", as all of them allow");
    }

    static boolean isSerial(Survey.Column column) {
        double[] numbers = column.all().stream()
                .mapToDouble(Numbers::parseWithEitherMark)
                .filter(Double::isFinite)
                .toArray();
        return 2 * numbers.length > column.all().size()
                && Arrays.stream(numbers).allMatch(Epochs::looksSerial);
    }
}
