package io.otol.flink;

import io.otol.core.part.Holidays;
import io.otol.flink.internal.input.holiday.HolidayFile;
import io.otol.flink.internal.input.holiday.PublicHolidays;
import java.io.IOException;
import java.nio.file.Path;

/** Calendars for {@link io.otol.core.LearnerSpec.Builder#holidays}. */
public final class HolidayCalendars {
    private HolidayCalendars() {}

    /**
     * The public holidays of a country or region, such as {@code US} or {@code DE-BY}.
     *
     * @throws IllegalArgumentException if there is no such calendar, with the codes that are known
     */
    public static Holidays of(String code) {
        return new PublicHolidays(code);
    }

    /**
     * The holidays in a file with rows such as {@code 2025-12-25,Christmas}. It may have a header.
     *
     * @throws IllegalArgumentException naming the first line that is no holiday
     */
    public static Holidays read(Path file) throws IOException {
        return HolidayFile.read(file);
    }
}
