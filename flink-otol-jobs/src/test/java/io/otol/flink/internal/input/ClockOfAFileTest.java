package io.otol.flink.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A file's times are read as they were meant, or the run says what it needs. */
class ClockOfAFileTest {
    @TempDir
    Path folder;

    private Decodings decode(String rows, String... options) throws IOException {
        return new Decodings(Files.writeString(folder.resolve("input"), rows.replace('|', '\n')), options);
    }

    private static List<String> times(Decodings decoded) {
        return decoded.events.stream()
                .map(event -> Instant.ofEpochMilli(event.time()).toString().replace(":00Z", ""))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "1/13/1948 # 1948-01-13T00:00",
                "1/1/1990 # 1990-01-01T00:00",
                "13.1.2026 # 2026-01-13T00:00",
                "13-01-26 9:05 # 2026-01-13T09:05",
                "1/13/99 12:05 AM # 1999-01-13T00:05",
                "13 Jan 2026 # 2026-01-13T00:00",
                "13-JAN-26 # 2026-01-13T00:00",
                "January 13th, 2026 9 pm # 2026-01-13T21:00",
                "Sept 2026 # 2026-09-01T00:00",
                "Tue, 13 Jan 2026 10:00:00 +0100 # 2026-01-13T09:00",
                "2026/1/5 7:00 # 2026-01-05T07:00",
                "2026.01.05 # 2026-01-05T00:00",
                "2026-01-05 24:00 # 2026-01-06T00:00",
                "1965 # 1965-01-01T00:00",
                "1965.0 # 1965-01-01T00:00",
                "202404 # 2024-04-01T00:00",
                "2024041623 # 2024-04-16T23:00",
                "1767571200 # 2026-01-05T00:00"
            })
    void aTimeIsReadAsPeopleWriteIt(String text, String time) throws IOException {
        assertThat(times(decode("when,y|\"" + text + "\",1", "time", "when"))).containsExactly(time);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "Date,Time,y|2026-01-05,9:30,1 # # 2026-01-05T09:30",
                "Date,Time,y|13/01/2026,9:30 PM,1 # Date # 2026-01-13T21:30",
                "Date,Start Time,End Time,y|2026-01-05 00:00:00,09:30,09:45,1 # # 2026-01-05T09:30",
                "day,lap,y|2026-01-05,1:23,1 # # 2026-01-05T00:00",
                "Date,Time,y|46027,9:30,1 # # 2026-01-05T09:30",
                "ts,Time,y|1767571260,9:30,1 # # 2026-01-05T00:01",
                "Date,Time,y|13/01/2026,18.00.00,1 # # 2026-01-13T18:00",
                "day,hr,y|2026-01-05,7,1 # day,hr # 2026-01-05T07:00",
                "d,m,yr,h,min,y|5,Jan,2026,7,5,1 # yr,m,d,h,min # 2026-01-05T07:05",
                "year,month,y|2026,2,1 # Year,Month # 2026-02-01T00:00",
                "\"day,hr\",y|2026-01-05,1 # day,hr # 2026-01-05T00:00",
                "{\"d\":\"2026-01-05\",\"h\":7,\"y\":1} # d,h # 2026-01-05T07:00"
            })
    void aTimeMayStandInSeveralColumns(String rows, String option, String time) throws IOException {
        assertThat(times(option == null ? decode(rows) : decode(rows, "time", option)))
                .containsExactly(time);
    }

    @ParameterizedTest
    @CsvSource({"13/2/2026, 2026-02-01T00:00", "2/13/2026, 2026-01-02T00:00"})
    void aProofFarBelowSettlesTheOrderOfTheFirstRow(String proof, String first) throws IOException {
        Decodings decoded = decode("day,y|" + "1/2/2026,1|".repeat(3000) + proof + ",1");

        assertThat(times(decoded)).hasSize(3001).startsWith(first);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "1/2/2026,1|2/2/2026,1 # no other date tells",
                "13/2/2026,1|2/14/2026,1 # '13/2/2026' has the day first, and '2/14/2026' the month",
                "26/01/13,1|26/01/14,1 # the year first"
            })
    void anOrderThatStaysOpenStopsARunThatNeedsIt(String rows, String cause) throws IOException {
        assertThatThrownBy(() -> decode("day,y|" + rows, "time", "day"))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(cause)
                .hasMessageContaining("--time-format");
        assertThat(decode("day,y|" + rows).events).hasSize(2).allMatch(event -> event.time() == Event.NO_TIME);
    }

    @Test
    void theUserMaySayTheOrderOrThatDigitsAreSeconds() throws IOException {
        assertThat(times(decode("ts,y|1/2/2026 9:00,1", "time-format", "day-first")))
                .containsExactly("2026-02-01T09:00");
        assertThat(times(decode("Date,Time,y|1/2/26,9:00,1", "time", "Date", "time-format", "d/M/yy H:mm")))
                .containsExactly("2026-02-01T09:00");
        assertThat(decode("ts,y|2024,1", "time-format", "seconds").events.get(0).time())
                .isEqualTo(2_024_000);
    }

    @Test
    void weeksQuartersAndCountsOfDaysDoNotPassForMonthsOrSeconds() throws IOException {
        assertThatThrownBy(() -> decode("year,quarter,y|2024,3,1", "time", "year,quarter"))
                .hasMessageContaining("no quarter");
        assertThatThrownBy(() -> decode("when,y|" + "202401,1|".repeat(1500) + "202413,1|202414,1", "time", "when"))
                .hasMessageContaining("years and weeks");
        assertThat(decode("day,hour,y|17,3,1", "time", "day,hour").reasons())
                .singleElement()
                .asString()
                .contains("'17 3'");
    }
}
