package io.otol.flink.internal.state;

import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.NUMBER;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import org.jspecify.annotations.Nullable;

/**
 * What an open bucket keeps of its events, in any order and however many they are.
 *
 * @param first the earliest label
 * @param latest the latest event, for its label and its features
 * @param reset the latest fall of the labels, which for a counter is a reset
 * @param lost what a counter had reached before each of its resets, summed
 * @param atLatest the events of the latest time
 * @param labels null unless a percentile is wanted
 */
public record BucketTotals(
        long count,
        double sum,
        double min,
        double max,
        Reading first,
        Event latest,
        Fall reset,
        double lost,
        Tally atLatest,
        @Nullable Histogram labels) {
    /** A component that is missing from stored bytes is null, and gets its default. */
    public BucketTotals {
        atLatest = requireNonNullElse(atLatest, Tally.NONE);
    }

    /** A label and its time. */
    public record Reading(long time, double value) {}

    /** The labels fell between that reading and this time. */
    public record Fall(Reading before, long after) {
        static final Fall NONE = new Fall(new Reading(0, 0), Long.MIN_VALUE);
    }

    public static BucketTotals of(Event event, Aggregate how) {
        double label = event.label();
        return new BucketTotals(
                1,
                label,
                label,
                label,
                new Reading(event.time(), label),
                event,
                Fall.NONE,
                0,
                Tally.NONE.plus(event),
                how.isPercentile() ? Histogram.EMPTY.plus(label) : null);
    }

    /** Of two events at one time, the one that came last is the later. */
    public BucketTotals plus(Event event) {
        Reading next = new Reading(event.time(), event.label());
        Reading last = new Reading(latest.time(), latest.label());
        Fall fall = reset;
        double more = 0;
        if (next.time > reset.before.time && next.time < reset.after) {
            // It narrows down where the counter was reset, and may show that it had come further.
            more = Math.max(0, next.value - reset.before.value);
            fall = next.value >= reset.before.value ? new Fall(next, reset.after) : new Fall(reset.before, next.time);
        } else {
            Fall found = fallShownBy(next, last);
            fall = found == null ? reset : found;
            more = found == null ? 0 : found.before.value;
        }
        return new BucketTotals(
                count + 1,
                sum + next.value,
                Math.min(min, next.value),
                Math.max(max, next.value),
                next.time < first.time ? next : first,
                next.time >= last.time ? event : latest,
                fall,
                lost + more,
                next.time < last.time ? atLatest : (next.time == last.time ? atLatest : Tally.NONE).plus(event),
                labels == null ? null : labels.plus(next.value));
    }

    /** Between the first and the last label, a value out of line shows a fall only if none is known yet. */
    private @Nullable Fall fallShownBy(Reading next, Reading last) {
        boolean isInside = next.time >= first.time && next.time < last.time;
        if (isInside && !reset.equals(Fall.NONE)) {
            return null;
        }
        Reading before = isInside ? first : last;
        Reading after = isInside ? last : first;
        if (next.time >= first.time && next.value < before.value) {
            return new Fall(before, next.time);
        }
        return next.time < last.time && after.value < next.value ? new Fall(next, after.time) : null;
    }

    /** @param counter its value at the end of the bucket before; NaN if that is not known, and then so is the increase */
    public double label(Aggregate how, double counter) {
        return switch (how.name()) {
            case "sum" -> sum;
            case "count" -> (double) count;
            case "mean" -> sum / count;
            case "min" -> min;
            case "max" -> max;
            case "last" -> latest.label();
            case "increase" -> latest.label() + lost - (first.value < counter ? 0 : counter);
            default ->
                Math.max(
                        min,
                        Math.min(
                                max,
                                requireNonNull(labels)
                                        .percentile(
                                                Double.parseDouble(how.name().substring(1)))));
        };
    }

    /** Checkpoints name this class. */
    public static final class Codec extends Components<BucketTotals> {
        private static final Part<Reading> READING = new Components<>(Reading.class, LONG, NUMBER);

        public Codec() {
            super(
                    BucketTotals.class,
                    LONG,
                    NUMBER,
                    NUMBER,
                    NUMBER,
                    READING,
                    new EventCodec(),
                    new Components<>(Fall.class, READING, LONG),
                    NUMBER,
                    new Tally.Codec(),
                    Parts.optional(Histogram.CODEC));
        }
    }
}
