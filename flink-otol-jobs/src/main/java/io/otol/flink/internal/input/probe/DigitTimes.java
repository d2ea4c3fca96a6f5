package io.otol.flink.internal.input.probe;

import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Times in digits that would pass for seconds since 1970, and that only a whole column tells from those. */
enum DigitTimes {
    YEARS("yyyy", "years", "(1[5-9]|2[01])\\d\\d"),
    MONTHS("yyyyMM", "years and months", "(19|20)\\d\\d(0[1-9]|1[0-2])"),
    HOURS("yyyyMMddHH", "dates and hours", "(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])([01]\\d|2[0-3])");

    /** A few mistyped values must not decide. Seconds that count up leave each of these forms far more often. */
    private static final double ALL_BUT_A_FEW = 0.97;

    final String pattern;
    final String meaning;
    private final Pattern digits;

    DigitTimes(String pattern, String meaning, String digits) {
        this.pattern = pattern;
        this.meaning = meaning;
        this.digits = Pattern.compile(digits);
    }

    static Optional<DigitTimes> of(Survey.Column column) {
        List<String> numbers = column.all().stream()
                .filter(text -> Double.isFinite(Numbers.parse(text, false)))
                .map(Numbers::canonical)
                .toList();
        return Arrays.stream(values())
                .filter(form -> 2 * numbers.size() > column.all().size()
                        && numbers.stream()
                                        .filter(form.digits.asMatchPredicate())
                                        .count()
                                >= ALL_BUT_A_FEW * numbers.size())
                .findFirst();
    }
}
