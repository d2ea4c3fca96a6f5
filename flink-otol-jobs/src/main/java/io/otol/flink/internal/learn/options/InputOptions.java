package io.otol.flink.internal.learn.options;

import io.otol.flink.internal.state.ReadingRules;
import java.io.Serializable;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How the events come.
 *
 * @param waitsForLabels whether an event with an id and no label is kept until its label comes
 * @param idleFlush after so long without input, the events that are held for their order are learned; zero for never
 * @param endless whether no end of the input can be waited for
 * @param reading null for events that a user's own job has made
 * @param buckets null unless events are added up before they are learned
 */
public record InputOptions(
        boolean waitsForLabels,
        Order order,
        Duration idleFlush,
        boolean endless,
        @Nullable Rules reading,
        @Nullable Bucketing buckets)
        implements Serializable {
    public enum Order {
        ARRIVAL,
        /** By arrival too, but the label timeout counts in the events' own times where they have any. */
        ARRIVAL_WITH_EVENT_TIMEOUTS,
        TIME
    }

    /** @param areChosen whether the user asked for them, so that they replace the stored ones */
    public record Rules(ReadingRules rules, boolean areChosen) implements Serializable {}

    public boolean ordersByTime() {
        return order == Order.TIME;
    }

    public boolean expiresByRows() {
        return order == Order.ARRIVAL_WITH_EVENT_TIMEOUTS;
    }

    public @Nullable ReadingRules readingRules() {
        return reading == null ? null : reading.rules;
    }
}
