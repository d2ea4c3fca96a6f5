package io.otol.flink.internal.operator;

import io.otol.core.Example;
import io.otol.core.Outcome;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** One model per key: predicts each event, learns each label, and retires keys that stay idle. */
final class LearnFunction extends KeyedProcessFunction<String, Event, Prediction> {
    private static final long serialVersionUID = 1L;

    private final LearningOptions options;
    private transient KeyStates states;
    private transient Trainer trainer;
    private transient WaitingRoom room;
    private transient TimerService timers;
    private transient long ttl;

    @SuppressWarnings("NullAway.Init") // The operator calls attach before the first event.
    LearnFunction(LearningOptions options) {
        this.options = options;
    }

    void attach(KeyStates states, Trainer trainer, WaitingRoom room, TimerService timers) {
        this.states = states;
        this.trainer = trainer;
        this.room = room;
        this.timers = timers;
        ttl = options.stateTtl.toMillis();
    }

    @Override
    public void processElement(Event event, Context context, Collector<Prediction> out) throws Exception {
        String key = context.getCurrentKey();
        KeyState known = states.get(key);
        KeyState state = known == null ? new KeyState() : known;
        if (options.ordersByTime && state.head < state.tail) {
            if (event.example() != null) {
                room.redateWildHead(state, event.time());
            }
            // By the key's own events and not by the watermark, so that a replay times out the same entries.
            room.expire(key, state, event.time() - 1);
        }
        Prediction prediction = null;
        try {
            prediction = use(key, state, event);
        } catch (RefusedException e) {
            trainer.reject(event, e.getMessage());
            if (known == null) {
                return;
            }
        }
        markActive(state);
        if (known == null) {
            states.put(key, state);
        } else {
            states.changed(key, state);
        }
        if (prediction != null) {
            out.collect(prediction);
        }
        trainer.sendDigestIfFull();
    }

    private @Nullable Prediction use(String key, KeyState state, Event event) throws Exception {
        Example example = event.example();
        String id = options.waitsForLabels ? event.id() : null;
        if (example == null || (id != null && event.hasLabel() && room.holdsEvent(state, id))) {
            if (!options.waitsForLabels) {
                throw new RefusedException("a label without features, and this job does not wait for late labels");
            }
            if (id == null || !event.hasLabel()) {
                throw new RefusedException("a record without features needs an id and a label");
            }
            room.admitLabel(key, state, id, event);
            return null;
        }
        if (event.hasLabel()) {
            Outcome outcome = trainer.learn(key, state, example, event.label(), event.labelText(), null);
            return trainer.announce(key, state, event, outcome.forecast(), outcome.loss());
        }
        if (id != null) {
            return room.admitEvent(key, state, id, event, example);
        }
        return trainer.announce(key, state, event, trainer.predict(key, state, example), Double.NaN);
    }

    void markActive(KeyState state) {
        if (ttl > 0) {
            long now = timers.currentProcessingTime();
            if (state.lastActive == 0) {
                timers.registerProcessingTimeTimer(now + ttl);
            }
            state.lastActive = Math.max(1, now);
        }
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Prediction> out) throws Exception {
        String key = context.getCurrentKey();
        KeyState state = states.get(key);
        if (state == null) {
            return;
        }
        boolean byClock = context.timeDomain() == TimeDomain.PROCESSING_TIME;
        if (byClock != options.ordersByTime) {
            room.expire(key, state, time);
        }
        if (byClock && ttl > 0) {
            boolean idle = state.lastActive + ttl <= time;
            if (idle && state.waiting == 0) {
                room.expire(key, state, Long.MAX_VALUE);
                trainer.conclude(key, state, false);
                states.remove(key);
                return;
            }
            watchIdleness(idle ? time : state.lastActive);
        }
        states.put(key, state);
    }

    /** On a grid, so that the timers of one key fall together. */
    private void watchIdleness(long since) {
        long grain = Math.max(1, ttl / 8);
        long due = since + ttl;
        timers.registerProcessingTimeTimer(due + Math.floorMod(-due, grain));
    }

    /** No more labels can come. */
    void endInput() throws Exception {
        states.forEach((key, state) -> {
            room.expire(key, state, Long.MAX_VALUE);
            trainer.conclude(key, state, true);
        });
        trainer.sendDigest();
    }
}
