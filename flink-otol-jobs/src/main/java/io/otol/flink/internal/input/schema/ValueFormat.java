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
 */
public record ValueFormat(
        List<String> missingCodes,
        @Nullable Boolean decimalComma,
        @Nullable ClassLabels classes,
        boolean baselineIsProbability,
        @Nullable String timeFormat,
        ZoneId zone)
        implements Serializable {
    public ValueFormat withTimeFormat(String format) {
        return new ValueFormat(missingCodes, decimalComma, classes, baselineIsProbability, format, zone);
    }
}
