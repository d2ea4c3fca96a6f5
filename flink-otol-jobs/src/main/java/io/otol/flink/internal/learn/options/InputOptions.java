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
 * @param endless whether no end of the input can be waited for
 * @param spelling null for events that a user's own job has made
 * @param buckets null unless events are added up before they are learned
 */
public record InputOptions(
        boolean waitsForLabels,
        Order order,
        Duration idleFlush,
        boolean endless,
        @Nullable KeySpelling spelling,
        @Nullable Bucketing buckets)
        implements Serializable {
    public enum Order {
        ARRIVAL,
        /** By arrival too, but the label timeout counts in the events' own times where they have any. */
        ARRIVAL_WITH_EVENT_TIMEOUTS,
        /** By arrival too, but the label timeout counts in the time that all partitions have reached. */
        ARRIVAL_WITH_STREAM_TIMEOUTS,
        TIME,
        /** By time, and the events that have none come last, in their order. */
        TIME_THEN_REST,
        /** The same, and those come from the last to the first. */
        TIME_THEN_REST_REVERSED
    }

    public boolean ordersByTime() {
        return order.compareTo(Order.TIME) >= 0;
    }

    public boolean expiresByStream() {
        return order == Order.ARRIVAL_WITH_STREAM_TIMEOUTS;
    }

    /** Whether a key's or a group's own events show that a wait is over. */
    public boolean expiresByEvents() {
        return ordersByTime() || expiresByRows();
    }

    public boolean expiresByRows() {
        return order == Order.ARRIVAL_WITH_EVENT_TIMEOUTS;
    }
}
