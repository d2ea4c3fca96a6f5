package io.otol.flink.internal.text;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Which comes first in a date such as 3/4/2026. */
public enum DateOrder {
    DAY_FIRST("day-first"),
    MONTH_FIRST("month-first");

    private final String word;

    DateOrder(String word) {
        this.word = word;
    }

    /** What {@code --time-format} calls it. */
    public String word() {
        return word;
    }

    static @Nullable DateOrder named(@Nullable String word) {
        return Arrays.stream(values())
                .filter(order -> order.word.equals(word))
                .findAny()
                .orElse(null);
    }
}
