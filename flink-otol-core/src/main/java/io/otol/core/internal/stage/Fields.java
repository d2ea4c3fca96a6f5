package io.otol.core.internal.stage;

import org.jspecify.annotations.Nullable;

/**
 * Values by name or by position. Do not change the arrays.
 *
 * @param names null for values by position
 * @param categories null if all are numbers; else the text of each category, with null for a number
 * @param sparse whether a number that is absent is 0, and not missing
 */
public record Fields(
        String @Nullable [] names,
        double[] values,
        @Nullable String @Nullable [] categories,
        boolean sparse) {
    /** Numbers by position. */
    public static Fields of(double[] values) {
        return new Fields(null, values, null, false);
    }
}
