package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The times of a file's first events, key by key: whether they are in order, and whether they form a series. */
final class RowTimes {
    /** Enough to meet a key again in a file that is sorted by something else, and still read in a moment. */
    private static final int EVENTS = 100_000;

    /** Fewer rows out of place, as in a log that several servers write, are not worth holding the file in state. */
    private static final double OUT_OF_PLACE = 0.05;

    /** A row is out of place after so many later ones, so that one wild time does not put all that follow it there. */
    private static final int WITNESSES = 2;

    /** Sorting rejects an event that has no time, so at most this share may lack one, and only if the run depends on the order. */
    private static final double TIMELESS = 0.05;

    /** Fewer times than this show no pattern. */
    private static final int FEWEST = 30;

    private final Map<String, List<Long>> byKey = new HashMap<>();
    private int events;
    private int timed;
    private boolean hasTimelessPair;

    RowTimes(Sample.Opener opener, Schema schema) {
        try (FileRecords records = new FileRecords(opener.open(), "", schema)) {
            while (events < EVENTS && records.advance()) {
                records.decoded().stream()
                        .flatMap(decoded -> Stream.ofNullable(decoded.event()))
                        .forEach(this::add);
            }
        } catch (IOException e) {
            // The job reports the damage when it gets there.
        }
    }

    private void add(Event event) {
        events++;
        hasTimelessPair |= event.time() == Event.NO_TIME && event.id() != null;
        if (event.time() != Event.NO_TIME) {
            timed++;
            byKey.computeIfAbsent(requireNonNullElse(event.key(), Event.NO_KEY), key -> new ArrayList<>())
                    .add(event.time());
        }
    }

    boolean areOutOfOrder() {
        return byKey.values().stream().mapToLong(RowTimes::outOfPlace).sum() > OUT_OF_PLACE * timed;
    }

    /** An event that waits for its label by id goes by the order of the file, unless both have a time. */
    boolean canBeSorted(boolean isNeeded) {
        return !hasTimelessPair && events - timed <= (isNeeded ? TIMELESS * events : 0);
    }

    private static long outOfPlace(List<Long> times) {
        PriorityQueue<Long> latest = new PriorityQueue<>();
        long count = 0;
        for (long time : times) {
            count += latest.size() == WITNESSES && time < latest.element() ? 1 : 0;
            latest.add(time);
            if (latest.size() > WITNESSES) {
                latest.remove();
            }
        }
        return count;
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
