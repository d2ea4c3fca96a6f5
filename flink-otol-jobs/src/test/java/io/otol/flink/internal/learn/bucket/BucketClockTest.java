package io.otol.flink.internal.learn.bucket;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.record.Aggregate;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BucketClockTest {
    private static BucketClock clock(long minutes, int months, String zone) {
        return new BucketClock(
                new Bucketing(new BucketWidth(60_000 * minutes, months), List.of(Aggregate.SUM), ZoneId.of(zone)));
    }

    @ParameterizedTest
    @CsvSource({
        "1440, 0, Europe/Berlin, 2026-03-29T12:00:00Z, 2026-03-28T23:00:00Z, 2026-03-29T22:00:00Z",
        "60, 0, Asia/Kolkata, 2026-01-01T00:00:00Z, 2025-12-31T23:30:00Z, 2026-01-01T00:30:00Z",
        "60, 0, Europe/Berlin, 2026-10-25T01:30:00Z, 2026-10-25T01:00:00Z, 2026-10-25T02:00:00Z",
        "10080, 0, UTC, 2026-01-04T12:00:00Z, 2025-12-29T00:00:00Z, 2026-01-05T00:00:00Z",
        "0, 3, UTC, 1948-05-20T00:00:00Z, 1948-04-01T00:00:00Z, 1948-07-01T00:00:00Z"
    })
    void edgesFollowTheWallsClock(long minutes, int months, String zone, Instant time, Instant start, Instant end) {
        BucketClock clock = clock(minutes, months, zone);

        assertThat(Instant.ofEpochMilli(clock.start(time.toEpochMilli()))).isEqualTo(start);
        assertThat(Instant.ofEpochMilli(clock.end(time.toEpochMilli()))).isEqualTo(end);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"})
    void bucketsTileAYearWithItsChangesOfClocks(String zone) {
        for (long minutes : new long[] {30, 45, 60, 90, 120, 1440}) {
            long start = clock(minutes, 0, zone)
                    .start(Instant.parse("2026-01-01T00:00:00Z").toEpochMilli());
            for (long last = start + Duration.ofDays(365).toMillis(); start < last; ) {
                long end = clock(minutes, 0, zone).end(start);
                for (long time : new long[] {start, (start + end) / 2, end - 1}) {
                    BucketClock fresh = clock(minutes, 0, zone);
                    assertThat(fresh.start(time) == start && fresh.end(time) == end)
                            .as("%d minutes at %d", minutes, time)
                            .isTrue();
                }
                start = end;
            }
        }
    }
}
