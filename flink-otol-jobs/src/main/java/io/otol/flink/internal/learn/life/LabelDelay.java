package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;

/** Plays labelled events as if each label came so much later, by the events' own times. */
record LabelDelay(LearningOptions options, Trainer trainer, KeyStore store, Agenda agenda, KeyListener listener) {

    boolean isOn() {
        return !options.labels().delay().isZero();
    }

    void admit(Key key, Event event, Example example) throws Exception {
        if (!example.hasTime()) {
            throw new RefusedException("it has no time, and its label is to be delayed");
        }
        if (key.state().delayed.size() >= options.labels().maxPending()) {
            throw new RefusedException("the key already holds back "
                    + key.state().delayed.size() + " labels, which is the limit (--max-pending)");
        }
        Forecast forecast = trainer.predict(key, example, event);
        trainer.announce(key, event, forecast, trainer.labels().loss(forecast, event));
        long delay = options.labels().delay().toMillis();
        hold(
                key,
                example.time() > Long.MAX_VALUE - delay ? Long.MAX_VALUE : example.time() + delay,
                event,
                forecast.toBytes());
    }

    /** Learns the labels that are due by then, as late ones. */
    void release(Key key, long now) throws Exception {
        DelayQueue queue = DelayQueue.of(key, store);
        for (Pending due = queue.takeDue(now); due != null; due = queue.takeDue(now)) {
            listener.waiting(-1);
            Event event = requireNonNull(due.half());
            Forecast made =
                    key.state().delayed.isStale(due) ? null : Forecast.fromBytes(options.spec(), due.forecast());
            try {
                trainer.learn(key, requireNonNull(event.example()), event.label(), event.labelText(), made);
                trainer.countLateLabel();
            } catch (RefusedException e) {
                trainer.reject(event, "it was predicted, but cannot be learned: " + e.getMessage());
            }
        }
    }

    /** Goes on where the backtest that made the export stood before its end. */
    void resume(Key key, Backlog backlog) throws Exception {
        if (backlog.model().length > 0) {
            key.state().replaceModel(backlog.model());
        }
        for (Pending label : backlog.labels()) {
            hold(key, label.deadline(), requireNonNull(label.half()), label.forecast());
        }
    }

    private void hold(Key key, long due, Event event, byte[] forecast) throws Exception {
        DelayQueue.of(key, store).add(due, event, forecast);
        listener.waiting(1);
        agenda.add(key, due - 1);
    }
}
