package io.otol.flink.internal.learn.options;

import io.otol.flink.internal.channel.Channel;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What is reported of each key.
 *
 * @param periods the channels that are wanted, each with a key's events between its records; 0 for only the last
 * @param drawnKeys those that the report is to draw; none for a few large ones
 */
public record ReportOptions(Map<Channel<?>, Long> periods, List<String> drawnKeys, Digesting digests)
        implements Serializable {
    public enum Digesting {
        NEVER,
        /** By the count of events alone, so that their sums repeat to the last bit. */
        BY_COUNT,
        ALSO_BY_CLOCK
    }

    public ReportOptions {
        periods = Map.copyOf(periods);
    }
}
