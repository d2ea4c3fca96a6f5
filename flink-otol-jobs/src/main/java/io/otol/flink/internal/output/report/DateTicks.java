package io.otol.flink.internal.output.report;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Round times for an axis, in UTC. */
final class DateTicks {
    private static final int MOST = 4;
    private static final List<Step> STEPS = Stream.of(
                    steps(ChronoUnit.SECONDS, "HH:mm:ss", 1, 5, 15, 30),
                    steps(ChronoUnit.MINUTES, "HH:mm", 1, 5, 15, 30),
                    steps(ChronoUnit.HOURS, "d MMM HH:mm", 1, 3, 6, 12),
                    steps(ChronoUnit.DAYS, "d MMM", 1, 2, 7, 14),
                    steps(ChronoUnit.MONTHS, "MMM uuuu", 1, 2, 3, 6),
                    steps(ChronoUnit.YEARS, "uuuu", 1, 2, 5, 20, 100, 5000))
            .flatMap(step -> step)
            .toList();

    private DateTicks() {}

    private record Step(ChronoUnit unit, int count, String pattern) {
        long millis() {
            return unit.getDuration().toMillis() * count;
        }
    }

    private static Stream<Step> steps(ChronoUnit unit, String pattern, int... counts) {
        return Arrays.stream(counts).mapToObj(count -> new Step(unit, count, pattern));
    }

    /** Each tick's text, by its epoch milliseconds. */
    static Map<Double, String> between(double low, double high) {
        Step step = STEPS.stream()
                .filter(own -> (high - low) / own.millis() <= MOST)
                .findFirst()
                .orElse(STEPS.get(STEPS.size() - 1));
        ZonedDateTime start = at(low);
        ZonedDateTime tick = step.millis() >= ChronoUnit.MONTHS.getDuration().toMillis()
                ? start.withDayOfYear(1).truncatedTo(ChronoUnit.DAYS)
                : at((double) (Math.floorDiv((long) low, step.millis()) * step.millis()));
        Map<Double, String> ticks = new LinkedHashMap<>();
        for (; ticks.size() <= MOST && !tick.isAfter(at(high)); tick = tick.plus(step.count, step.unit)) {
            if (!tick.isBefore(start)) {
                ticks.put(
                        (double) tick.toInstant().toEpochMilli(),
                        DateTimeFormatter.ofPattern(step.pattern, Locale.US).format(tick));
            }
        }
        return ticks;
    }

    /** Such as "2026-01-05 to 2026-01-12, UTC". */
    static String span(double low, double high) {
        return Stream.of(low, high)
                        .map(time -> at(time).toLocalDate().toString())
                        .distinct()
                        .collect(Collectors.joining(" to "))
                + ", UTC";
    }

    private static ZonedDateTime at(double millis) {
        return Instant.ofEpochMilli((long) millis).atZone(ZoneOffset.UTC);
    }
}
