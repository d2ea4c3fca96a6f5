package io.otol.flink.internal.learn.options;

import io.otol.flink.internal.migrate.KeySpelling;
import java.io.Serializable;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How the events come.
 *
 * @param waitsForLabels whether an event with an id and no label is kept until its label comes
 * @param idleFlush after so long without input, the events that are held for their order are learned; zero for never
 * @param mergeDelay null unless a replay of two inputs is merged by time; else how far out of order each may be
 * @param waitsForLaggards whether the watermarks wait for a key whose clock is behind
 * @param endless whether no end of the input can be waited for
 * @param spelling null for events that a user's own job has made
 * @param buckets null unless events are added up before they are learned
 */
public record InputOptions(
        boolean waitsForLabels,
        Order order,
        Timeouts timeouts,
        Duration idleFlush,
        @Nullable Duration mergeDelay,
        boolean waitsForLaggards,
        boolean endless,
        @Nullable KeySpelling spelling,
        @Nullable Bucketing buckets)
        implements Serializable {
    public enum Order {
        ARRIVAL,
        TIME,
        /** By time, and the events that have none come last, in their order. */
        TIME_THEN_REST,
        /** The same, and those come from the last to the first. */
        TIME_THEN_REST_REVERSED,
        /** For a file without times: its labels in a shuffle that is always the same, and then its other rows in their order. */
        SHUFFLED
    }

    /** What a label timeout counts in, in the order of arrival. In any other order it counts in the events' times. */
    public enum Timeouts {
        CLOCK,
        /** The times of the key's own events, where they have any. */
        ROWS,
        /** The time that all partitions have reached, which goes on by the clock while all have been read to their end. */
        STREAM,
        /** The watermarks of a user's own job, and the clock until the first of them. */
        WATERMARKS
    }

    public boolean ordersByTime() {
        return order != Order.ARRIVAL;
    }

    public boolean expiresBy(Timeouts basis) {
        return waitsForLabels && !ordersByTime() && timeouts == basis;
    }

    /** Whether a key's or a group's own events show that a wait is over. */
    public boolean expiresByEvents() {
        return ordersByTime() || expiresByRows();
    }

    public boolean expiresByRows() {
        return !ordersByTime() && timeouts == Timeouts.ROWS;
    }
}
