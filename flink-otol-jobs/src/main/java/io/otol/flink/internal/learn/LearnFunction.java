package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.KeyShell;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Hands each record and each timer to the subtask's {@link KeyShell}. */
final class LearnFunction extends KeyedProcessFunction<String, Event, Prediction> {
    private static final long serialVersionUID = 1L;

    private transient KeyShell keys;

    @SuppressWarnings("NullAway.Init") // The operator calls attach before the first event.
    LearnFunction() {}

    void attach(KeyShell keys) {
        this.keys = keys;
    }

    @Override
    public void processElement(Event event, Context context, Collector<Prediction> out) throws Exception {
        keys.accept(event);
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Prediction> out) throws Exception {
        keys.wake(context.getCurrentKey(), time, context.timeDomain() == TimeDomain.PROCESSING_TIME);
    }
}
