package io.otol.core.internal.clock;

import io.otol.core.part.Holidays;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A day at or near a holiday.
 *
 * @param offset the days since it; negative before it
 */
public record HolidayDay(String name, int offset) {
    /** So many days before and after a holiday may differ from others: a long weekend, and the shopping for it. */
    private static final int REACH = 3;

    /** By the nearest holiday, or of two the one to come; null if none is near. The day is counted from 1970. */
    public static @Nullable HolidayDay of(Holidays holidays, long day) {
        for (int offset = 0; offset >= -REACH; offset = offset < 0 ? -offset : -offset - 1) {
            String name = holidays.nameOn(LocalDate.ofEpochDay(day - offset));
            if (name != null) {
                return new HolidayDay(name, offset);
            }
        }
        return null;
    }
}
