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
 * @param kept the names of the fields that predictions keep
 * @param quantiles the levels that were asked for
 * @param forecasts whether the job makes any
 * @param alerts whether it scores anomalies
 * @param zone of a table's times
 * @param isDaily whether the events' steps are days or longer
 * @param isBucketed whether labels are computed too
 */
public record OutputForm(
        boolean isTable,
        KeyFields keyFields,
        List<String> kept,
        List<String> quantiles,
        boolean forecasts,
        boolean alerts,
        Task task,
        ZoneId zone,
        boolean isDaily,
        boolean isBucketed)
        implements Serializable {
    public static final OutputForm JSON = new OutputForm(
            false,
            new KeyFields(List.of(), false),
            List.of(),
            List.of(),
            false,
            false,
            Task.REGRESSION,
            ZoneOffset.UTC,
            false,
            false);

    /** Exported models are always JSON, since a warm start reads them. */
    public boolean makesTable(Channel<?> channel) {
        return isTable && channel != Channels.MODELS;
    }
}
