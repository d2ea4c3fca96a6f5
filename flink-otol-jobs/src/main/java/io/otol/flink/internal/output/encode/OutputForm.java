package io.otol.flink.internal.output.encode;

import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;

/**
 * How a job writes its records.
 *
 * @param keyFields what the values in a key stand for
 * @param kept the names of the fields that predictions keep
 * @param quantiles the levels that were asked for
 * @param forecasts whether the job makes any
 * @param alerts whether it scores anomalies
 * @param zone of a table's times
 */
public record OutputForm(
        boolean isTable,
        List<String> keyFields,
        List<String> kept,
        List<String> quantiles,
        boolean forecasts,
        boolean alerts,
        Task task,
        ZoneId zone)
        implements Serializable {
    public static final OutputForm JSON =
            new OutputForm(false, List.of(), List.of(), List.of(), false, false, Task.REGRESSION, ZoneOffset.UTC);

    /** Exported models are always JSON, since a warm start reads them. */
    public boolean makesTable(Channel<?> channel) {
        return isTable && channel != Channels.MODELS;
    }
}
