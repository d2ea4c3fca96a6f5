package io.otol.flink.internal.learn;

import io.otol.core.Alert;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.state.Page;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyAlert;
import java.io.Serializable;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Sends the alerts that belong to no key to all who want them. */
record JobAlerts(ReportOptions reports) implements Serializable {
    void raise(Alert alert, Output<?> output) {
        output.collect(SideOutputs.of(Channels.ALERTS), new StreamRecord<>(new KeyAlert(Event.NO_KEY, alert)));
        page(alert, false, output);
        if (reports.digests() != ReportOptions.Digesting.NEVER) {
            Digest digest = new Digest();
            digest.namedKeys = reports.drawnKeys();
            digest.incidents.add(Event.NO_KEY, alert);
            output.collect(SideOutputs.of(Channels.DIGESTS), new StreamRecord<>(digest));
        }
    }

    void page(Alert alert, boolean isReminder, Output<?> output) {
        if (reports.periods().containsKey(Channels.PAGES)) {
            output.collect(
                    SideOutputs.of(Channels.PAGES),
                    new StreamRecord<>(new Page(new KeyAlert(Event.NO_KEY, alert), isReminder)));
        }
    }
}
