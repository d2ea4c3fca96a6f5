package io.otol.core.internal.clock;

import java.util.Locale;

/** How long a season takes to come round. Stored by position: append only. */
public enum Period {
    DAY(Cadence.DAY),
    WEEK(Cadence.WEEK),
    YEAR(12 * Cadence.MONTH);

    private final long millis;

    Period(long millis) {
        this.millis = millis;
    }

    public long millis() {
        return millis;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The shortest that a key with this step can show. */
    public static Period shortestFor(Cadence cadence) {
        return cadence.millis() < Cadence.DAY ? DAY : cadence.millis() == Cadence.DAY ? WEEK : YEAR;
    }
}
