package io.otol.flink.internal.learn.bucket;

import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.learn.options.Bucketing;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;

/** The edges of buckets, in epoch milliseconds. Days begin at the zone's midnight, and weeks on Monday. For one thread. */
public final class BucketClock {
    private static final long HOUR = Duration.ofHours(1).toMillis();

    /** 5 January 1970. */
    private static final long FIRST_MONDAY = Duration.ofDays(4).toMillis();

    private static final long FIRST_TIME = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
    private static final long LAST_TIME = Instant.parse("9999-12-31T00:00:00Z").toEpochMilli();

    private final BucketWidth width;
    private final ZoneId zone;

    // The bucket that was asked for last, which the next event mostly lies in too.
    private long start;
    private long end;

    public BucketClock(Bucketing bucketing) {
        width = bucketing.width();
        zone = bucketing.zone();
    }

    public static boolean covers(long time) {
        return time >= FIRST_TIME && time <= LAST_TIME;
    }

    public long start(long time) {
        find(time);
        return start;
    }

    public long end(long time) {
        find(time);
        return end;
    }

    private void find(long time) {
        if (time >= start && time < end) {
            return;
        }
        Instant instant = Instant.ofEpochMilli(time);
        if (width.months() > 0) {
            LocalDate day = LocalDate.ofInstant(instant, zone).withDayOfMonth(1);
            LocalDate first = day.minusMonths((day.getMonthValue() - 1) % width.months());
            start = first.atStartOfDay(zone).toInstant().toEpochMilli();
            end = first.plusMonths(width.months())
                    .atStartOfDay(zone)
                    .toInstant()
                    .toEpochMilli();
            return;
        }
        ZoneOffset offset = zone.getRules().getOffset(instant);
        long shift = 1000L * offset.getTotalSeconds();
        long local = time + shift - Math.floorMod(time + shift - FIRST_MONDAY, width.millis());
        // The hour that comes twice when clocks go back has short buckets twice, and makes a long one longer.
        boolean isFixed = zone.getRules().isFixedOffset()
                || (HOUR % width.millis() == 0 && changeAround(instant) % width.millis() == 0);
        start = isFixed ? local - shift : instantOf(local);
        end = isFixed ? start + width.millis() : instantOf(local + width.millis());
        for (long edge = local + width.millis(); end <= time; edge += width.millis()) {
            start = end;
            end = instantOf(edge + width.millis());
        }
    }

    /** How far the zone's clocks are changed within a day of this instant. Some go by half an hour. */
    private long changeAround(Instant instant) {
        return 1000L
                * (zone.getRules().getOffset(instant.plus(Duration.ofDays(1))).getTotalSeconds()
                        - zone.getRules()
                                .getOffset(instant.minus(Duration.ofDays(1)))
                                .getTotalSeconds());
    }

    /** The first instant at which the wall's clock shows this time or a later one. */
    private long instantOf(long local) {
        LocalDateTime shown = LocalDateTime.ofInstant(Instant.ofEpochMilli(local), ZoneOffset.UTC);
        ZoneOffsetTransition change = zone.getRules().getTransition(shown);
        return (change != null && change.isGap()
                        ? change.getInstant()
                        : shown.atZone(zone).toInstant())
                .toEpochMilli();
    }
}
