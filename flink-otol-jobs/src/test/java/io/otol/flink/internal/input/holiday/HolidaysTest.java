package io.otol.flink.internal.input.holiday;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.otol.core.part.Holidays;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HolidaysTest {
    @TempDir
    Path folder;

    private Holidays read(String text) throws IOException {
        return HolidayFile.read(Files.writeString(folder.resolve("holidays.csv"), text));
    }

    @ParameterizedTest
    @CsvSource({
        "DE, 2025-04-18, christian.GOOD_FRIDAY", "de, 2025-01-06,", "de-by, 2025-01-06, EPIPHANY",
                "US, 2021-07-04, INDEPENDENCE_DAY",
        "US, 2021-07-05, INDEPENDENCE_DAY in lieu", "US, 2021-12-31, NEW_YEAR in lieu", "SA, 0001-01-01,",
                "SA, 9999-01-01,"
    })
    void aCodeHasItsHolidaysAlsoOnceItHasTravelled(String code, LocalDate date, String name) throws Exception {
        assertThat(InstantiationUtil.clone(new PublicHolidays(code)).nameOn(date))
                .isEqualTo(name);
    }

    @Test
    void everyCalendarCanBeAskedAtBothEnds() {
        assertThat(de.focus_shift.jollyday.core.HolidayManager.getSupportedCalendarCodes())
                .allSatisfy(code -> {
                    Holidays holidays = new PublicHolidays(code);
                    Stream.of(1885, 2170).forEach(year -> holidays.nameOn(LocalDate.ofYearDay(year, 1)));
                    assertThat(IntStream.rangeClosed(1, 365)
                                    .mapToObj(day -> holidays.nameOn(LocalDate.ofYearDay(2025, day))))
                            .anyMatch(Objects::nonNull);
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2025-05-02,Fête, day",
                "# of 2025\nOur days\nname,date\nFête,2025-05-02",
                "\ufeffdate,name\r\n2025-05-02,Fête\r\n\r\n",
                "Datum;Name\n2025-05-02;Fête\n;\n",
                "\"2025-05-02 00:00:00\"\t\"Fête\"\n2025-05-03"
            })
    void aFileIsReadAsPeopleSaveIt(String text) throws IOException {
        assertThat(read(text).nameOn(LocalDate.of(2025, 5, 2))).isEqualTo("Fête");
        assertThat(read(text).nameOn(LocalDate.of(2025, 5, 1))).isNull();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "02/05/2025,Fair | :1: '02/05/2025,Fair' is not a date",
                "2025-02-30,Fair | such as 2025-12-25",
                "date,name | holds no holiday"
            })
    void aWrongRowIsNamed(String text, String message) {
        assertThatIllegalArgumentException().isThrownBy(() -> read(text)).withMessageContaining(message);
    }
}
