package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.state.LastEventTime;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The times of all of a file's events: how far they are out of order, and whether they form a series. */
final class RowTimes {
    /** So many show whether they form a series. */
    private static final int SAMPLE = 100_000;

    /** Fewer times than this show no pattern. */
    private static final int FEWEST = 30;

    private final Map<String, List<Long>> byKey = new HashMap<>();
    private final Map<String, Long> latestByKey = new HashMap<>();
    private final Map<String, LastEventTime> believed = new HashMap<>();
    private long timed;
    private long earliest = Long.MAX_VALUE;
    private long latest = Long.MIN_VALUE;
    private long lateness;
    private boolean isUnorderedWithinKeys;
    private boolean hasTimelessPair;
    private boolean hasWildTime;
    private boolean isWhole;

    RowTimes(Sample.Opener opener, Schema schema) {
        try (FileRecords records = new FileRecords(opener.open(), "", schema)) {
            while (records.advance()) {
                for (Decoded decoded : records.decoded()) {
                    if (decoded.event() != null) {
                        add(decoded.event());
                    }
                }
            }
            isWhole = true;
        } catch (IOException e) {
            // The job reports the damage when it gets there.
        }
    }

    private void add(Event event) {
        long time = event.time();
        hasTimelessPair |= time == Event.NO_TIME && event.id() != null;
        if (time == Event.NO_TIME) {
            return;
        }
        String key = requireNonNullElse(event.key(), Event.NO_KEY);
        LastEventTime last = believed.computeIfAbsent(key, any -> new LastEventTime());
        try {
            last.check(time);
        } catch (RefusedException e) {
            // The learner rejects it where it stands, and sorted to the front it would pass.
            hasWildTime = true;
            return;
        }
        last.accept(time);
        isUnorderedWithinKeys |= latestByKey.merge(key, time, Math::max) > time;
        earliest = Math.min(earliest, time);
        latest = Math.max(latest, time);
        lateness = Math.max(lateness, latest - time);
        if (timed++ < SAMPLE) {
            byKey.computeIfAbsent(key, any -> new ArrayList<>()).add(time);
        }
    }

    Disorder disorder() {
        return new Disorder(
                timed > 0,
                isUnorderedWithinKeys,
                isWhole && !hasWildTime ? lateness : Disorder.UNKNOWN,
                lateness > 0,
                !hasTimelessPair,
                false);
    }

    /** Whether all rows have one time, and many have each key. */
    boolean standStill() {
        return isWhole && earliest == latest && timed >= FEWEST * (long) latestByKey.size();
    }

    /** What makes them raw events and no series, in words. */
    Optional<String> rawness() {
        long[] gaps =
                byKey.values().stream().flatMapToLong(RowTimes::gaps).sorted().toArray();
        long[] steps = Arrays.stream(gaps).filter(gap -> gap > 0).toArray();
        if (gaps.length < FEWEST || steps.length == 0) {
            return Optional.empty();
        }
        if (2 * steps.length <= gaps.length) {
            return Optional.of("many rows to a time");
        }
        // Missing steps only lengthen gaps, so the step is among the short ones. Nights and weekends are few long gaps.
        long step = steps[steps.length / 10];
        return steps[steps.length / 2] > 1.5 * step ? Optional.of("no row for most of its steps") : Optional.empty();
    }

    private static LongStream gaps(List<Long> times) {
        long[] sorted = times.stream().mapToLong(time -> time).sorted().toArray();
        return IntStream.range(1, sorted.length).mapToLong(i -> sorted[i] - sorted[i - 1]);
    }
}
