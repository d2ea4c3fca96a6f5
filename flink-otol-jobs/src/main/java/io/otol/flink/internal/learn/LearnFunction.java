package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Hands each record and each timer to {@link KeyLife}, with its key's state. */
final class LearnFunction extends KeyedProcessFunction<String, Event, Prediction> {
    private static final long serialVersionUID = 1L;

    private transient KeyStateCache states;
    private transient KeyLife life;

    @SuppressWarnings("NullAway.Init") // The operator calls attach before the first event.
    LearnFunction() {}

    void attach(KeyStateCache states, KeyLife life) {
        this.states = states;
        this.life = life;
    }

    @Override
    public void processElement(Event event, Context context, Collector<Prediction> out) throws Exception {
        String key = context.getCurrentKey();
        KeyState known = states.get(key);
        if (known != null) {
            life.accept(key, known, false, event);
            states.changed(key, known);
            return;
        }
        KeyState state = new KeyState();
        if (life.accept(key, state, true, event)) {
            states.put(key, state);
        }
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Prediction> out) throws Exception {
        String key = context.getCurrentKey();
        KeyState state = states.get(key);
        if (state == null) {
            return;
        }
        if (life.wake(key, state, time, context.timeDomain() == TimeDomain.PROCESSING_TIME)) {
            states.put(key, state);
        } else {
            states.remove(key);
        }
    }
}
