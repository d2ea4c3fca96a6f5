package io.otol.flink.internal.input.probe;

import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the fields whose numbers all carry one unit, such as 16.6 °C. With two units, a number alone would mean nothing. */
final class Units {
    /** A capital right after digits, as in 12A, is more often a code. */
    private static final Pattern MEASURE =
            Pattern.compile("([-+−]?[\\d.,]{1,20})(?:[ \\u00a0\\u202f]|(?![A-Z]$))([\\p{L}°℃℉µ‰][\\p{L}°/²³·.]{0,11})");

    private Units() {}

    /** Takes the units off the survey's values, and returns them by path. */
    static Map<String, String> strip(Survey survey, Schema schema, Consumer<String> notes) {
        Map<String, String> units = new HashMap<>();
        survey.columns.forEach((path, column) -> {
            String unit = mayBeMeasured(path, schema) ? unitOf(column, schema) : null;
            if (unit != null) {
                units.put(path, unit);
                column.texts.replaceAll(text -> Numbers.withoutUnit(text, unit));
                notes.accept("the values of " + Names.quote(path) + " are read as numbers, in " + Names.quote(unit));
            }
        });
        return units;
    }

    private static boolean mayBeMeasured(String path, Schema schema) {
        Role role = schema.roleOf(path);
        return schema.kindOf(path, Kind.UNKNOWN) == Kind.UNKNOWN
                && (role == null
                        ? schema.isFeature(path)
                        : schema.values().classes() == null && (role == Role.TARGET || role == Role.BASELINE));
    }

    private static @Nullable String unitOf(Survey.Column column, Schema schema) {
        List<String> values = column.all().stream()
                .filter(text -> !schema.isMissing(text) && !text.equals("0"))
                .toList();
        List<String> units = values.stream()
                .map(MEASURE::matcher)
                .filter(measure -> measure.matches() && !Double.isNaN(Numbers.parseWithEitherMark(measure.group(1))))
                .map(measure -> measure.group(2))
                .toList();
        // Beside 1.2k, a bare 950 is in another unit. Only a 0 needs none.
        return units.size() == values.size() && units.stream().distinct().count() == 1 ? units.get(0) : null;
    }
}
