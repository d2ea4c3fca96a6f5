package io.otol.flink.internal.input.source;

import io.otol.flink.internal.input.Decoded;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** Sends events on, and what could not be decoded to the side. */
public final class Unwrap extends ProcessFunction<Decoded, Event> {
    private static final long serialVersionUID = 1L;

    public static final OutputTag<Rejection> REJECTED =
            new OutputTag<>("undecodable", TypeInformation.of(Rejection.class));

    private transient Counter rejected;

    @Override
    public void open(OpenContext context) {
        rejected = getRuntimeContext().getMetricGroup().addGroup("otol").counter("rejected");
    }

    @Override
    public void processElement(Decoded decoded, Context context, Collector<Event> out) {
        if (decoded.event() != null) {
            out.collect(decoded.event());
        } else {
            rejected.inc();
            context.output(REJECTED, decoded.rejection());
        }
    }
}
