package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;

/** Plays labelled events as if each label came so much later, by the events' own times. */
final class LabelDelay {
    private final LearningOptions options;
    private final Trainer trainer;
    private final Host host;
    private final DelayQueue queue;
    private final long delay;

    LabelDelay(LearningOptions options, Trainer trainer, Host host, DelayQueue queue) {
        this.options = options;
        this.trainer = trainer;
        this.host = host;
        this.queue = queue;
        delay = options.labels().delay().toMillis();
    }

    boolean isOn() {
        return delay > 0;
    }

    void admit(String key, KeyState state, Event event, Example example) throws Exception {
        if (!example.hasTime()) {
            throw new RefusedException("it has no time, and its label is to be delayed");
        }
        if (state.delayed.size() >= options.labels().maxPending()) {
            throw new RefusedException("the key already holds back " + state.delayed.size()
                    + " labels, which is the limit (--max-pending)");
        }
        Forecast forecast = trainer.predict(key, state, example, event);
        trainer.announce(key, state, event, forecast, trainer.loss(forecast, event));
        hold(
                state,
                example.time() > Long.MAX_VALUE - delay ? Long.MAX_VALUE : example.time() + delay,
                event,
                forecast.toBytes());
    }

    /** Learns the labels that are due by then, as late ones. */
    void release(String key, KeyState state, long now) throws Exception {
        for (Pending due = queue.takeDue(state.delayed, now); due != null; due = queue.takeDue(state.delayed, now)) {
            host.waiting(-1);
            Event event = requireNonNull(due.half());
            Forecast made = state.delayed.isStale(due) ? null : Forecast.fromBytes(options.spec(), due.forecast());
            try {
                trainer.learn(key, state, requireNonNull(event.example()), event.label(), event.labelText(), made);
                trainer.countLateLabel();
            } catch (RefusedException e) {
                trainer.reject(event, "it was predicted, but cannot be learned: " + e.getMessage());
            }
        }
    }

    /** Goes on where the backtest that made the export stood before its end. */
    void resume(KeyState state, Backlog backlog) throws Exception {
        if (backlog.model().length > 0) {
            state.model.replace(backlog.model());
        }
        for (Pending label : backlog.labels()) {
            hold(state, label.deadline(), requireNonNull(label.half()), label.forecast());
        }
    }

    private void hold(KeyState state, long due, Event event, byte[] forecast) throws Exception {
        queue.add(state.delayed, due, event, forecast);
        host.waiting(1);
        host.dueAfter(due - 1);
    }
}
