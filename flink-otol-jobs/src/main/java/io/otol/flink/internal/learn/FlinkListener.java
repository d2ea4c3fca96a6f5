package io.otol.flink.internal.learn;

import io.otol.core.Outcome;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.life.KeyListener;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Exporter;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.record.KeyAlert;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import java.util.function.Supplier;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Sends what becomes of the keys to the operator's outputs and metrics.
 *
 * @param stamp has the last event's timestamp, which all outputs carry, also those of timers
 * @param partition gives Flink's current key
 */
record FlinkListener(
        Output<StreamRecord<Prediction>> output,
        StreamRecord<Prediction> stamp,
        Gauges gauges,
        Exporter exporter,
        Supplier<String> partition)
        implements KeyListener {
    @Override
    public <T> void emit(Channel<T> channel, T record) {
        if (record instanceof Prediction prediction) {
            gauges.events.inc();
            output.collect(stamp.replace(prediction));
            return;
        }
        if (channel == Channels.REJECTED) {
            gauges.rejected.inc();
        } else if (record instanceof KeyAlert keyed) {
            gauges.alerted(keyed.alert());
        }
        output.collect(
                SideOutputs.of(channel),
                stamp.hasTimestamp() ? new StreamRecord<>(record, stamp.getTimestamp()) : new StreamRecord<>(record));
    }

    @Override
    public void note(String notice) {
        Notices.give(notice);
    }

    @Override
    public ModelExport export(Key key, ModelStore models, Backlog backlog) {
        return exporter.export(key, partition.get(), models, backlog);
    }

    @Override
    public void exportGlobal(GroupState group, byte[] beforeBacklog) {
        emit(Channels.MODELS, exporter.export(partition.get(), group, beforeBacklog));
    }

    @Override
    public void learned(Outcome outcome) {
        gauges.learned(outcome);
    }

    @Override
    public void expired() {
        gauges.expired.inc();
    }

    @Override
    public void waiting(int change) {
        gauges.pending += change;
    }

    @Override
    public void inherited(int alerts) {
        gauges.openAlerts += alerts;
    }
}
