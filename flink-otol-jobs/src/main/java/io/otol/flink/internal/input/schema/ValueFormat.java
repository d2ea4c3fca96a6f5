package io.otol.flink.internal.input.schema;

import io.otol.flink.internal.text.ClassLabels;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the options say that values are written.
 *
 * @param decimalComma null unless the user said
 * @param classes null for regression
 * @param baselineIsMargin null unless the user said, or a file has shown margins
 */
public record ValueFormat(
        List<String> missingCodes,
        @Nullable Boolean decimalComma,
        @Nullable ClassLabels classes,
        @Nullable Boolean baselineIsMargin,
        @Nullable String timeFormat,
        ZoneId zone)
        implements Serializable {
    public ValueFormat withTimeFormat(String format) {
        return new ValueFormat(missingCodes, decimalComma, classes, baselineIsMargin, format, zone);
    }

    public ValueFormat withMargins() {
        return new ValueFormat(missingCodes, decimalComma, classes, true, timeFormat, zone);
    }

    public boolean baselineIsProbability() {
        return classes != null && !Boolean.TRUE.equals(baselineIsMargin);
    }
}
