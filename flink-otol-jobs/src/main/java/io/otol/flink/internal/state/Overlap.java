package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.record.Event;
import org.jspecify.annotations.Nullable;

/**
 * Tells the rows that an earlier run has added to a key's buckets from new ones. {@link RecentRows} judges a row before the key's end. Rows at that very time, as with
 * plain dates, are added, and taken out again if they turn out to be just those that were there.
 *
 * @param end the time of the key's latest row in the earlier run
 * @param stored the rows of that time; none once they have come again, or cannot
 * @param seen those of that time that this run has had
 * @param without the open bucket without those
 * @param learnedCount how many rows the open bucket had, if the earlier run has learned it; else below 0
 * @param added those of the stored rows that the earlier run had added to the rows of a run before it
 */
public record Overlap(
        long end, Tally stored, Tally seen, @Nullable BucketTotals without, long learnedCount, Tally added) {
    static final long NOT_LEARNED = -1;

    /** Stands for that count where the earlier run has not said whether it had seen a part of the next bucket. */
    private static final long UNKNOWN = -2;

    /** For an export without an open bucket, whose last learned one ends here. */
    public static Overlap unknownAfter(long end) {
        return new Overlap(end, Tally.NONE, Tally.NONE, null, UNKNOWN, Tally.NONE);
    }

    public boolean mayLackRows() {
        return learnedCount == UNKNOWN;
    }

    /** With no bucket open. */
    public static Overlap upTo(long end) {
        return new Overlap(end, Tally.NONE, Tally.NONE, null, NOT_LEARNED, Tally.NONE);
    }

    /** Whether rows of the end's time may yet turn out to be old. */
    public boolean isOpen() {
        return seen.count() < stored.count();
    }

    /** Whether this run's rows of that time are just those that the earlier run had added, as when its file is run again. */
    public boolean repeatsLastAddition() {
        return seen.count() > 0 && isOpen() && seen.equals(added);
    }

    /** What the next run is to take for {@link #added}, given the open bucket. */
    public Tally addedTo(BucketTotals totals) {
        Tally more = totals.atLatest().minus(stored);
        return totals.latest().time() != end ? Tally.NONE : more.count() > 0 ? more : added;
    }

    /** Takes in a row of the open bucket. */
    public Overlap plus(Event event) {
        return event.time() == end
                ? new Overlap(end, stored, seen.plus(event), without, learnedCount, added)
                : new Overlap(end, stored, seen, requireNonNull(without).plus(event), learnedCount, added);
    }

    static final class Codec extends Components<Overlap> {
        Codec() {
            super(
                    Overlap.class,
                    Parts.LONG,
                    new Tally.Codec(),
                    new Tally.Codec(),
                    Parts.optional(new BucketTotals.Codec()),
                    Parts.LONG,
                    new Tally.Codec());
        }
    }
}
