package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.EarlierRun;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import java.util.List;

/**
 * Holds a predicted event's label back until its key's time has passed it: by a backtest's delay, or else just past the event's own time, for a
 * key whose rows share times.
 */
record HeldLabels(LearningOptions options, Trainer trainer, KeyStore store, Agenda agenda, KeyListener listener) {

    boolean isBacktest() {
        return !options.labels().delay().isZero();
    }

    boolean holds(Key key, Example example) {
        return isBacktest() || (example.hasTime() && key.state().ties().holdsLabelAt(example.time()));
    }

    void admit(Key key, Event event, Example example) throws Exception {
        if (!example.hasTime()) {
            throw new RefusedException("it has no time, and its label is to be delayed");
        }
        Forecast forecast = trainer.predict(key, example, event);
        trainer.announce(key, event, forecast, trainer.labels().loss(forecast, event));
        if (key.state().delayed.size() >= options.labels().maxPending()) {
            trainer.reject(
                    event,
                    "it was predicted, but its key already holds back "
                            + key.state().delayed.size() + " labels, which is the limit (--max-pending)");
            return;
        }
        long delay = Math.max(1, options.labels().delay().toMillis());
        hold(
                key,
                example.time() > Long.MAX_VALUE - delay ? Long.MAX_VALUE : example.time() + delay,
                event,
                forecast.toBytes());
        if (!isBacktest()) {
            key.state().ties().noteHeld(example.time());
        }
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
                EarlierRun earlier = key.state().earlierRun();
                if (earlier != null && due.place() < earlier.relearned) {
                    trainer.relearn(key, event, requireNonNull(event.example()), made);
                } else {
                    trainer.learn(key, requireNonNull(event.example()), event.label(), event.labelText(), made);
                }
                if (isBacktest()) {
                    trainer.countLateLabel();
                }
            } catch (RefusedException e) {
                trainer.reject(event, "it was predicted, but cannot be learned: " + e.getMessage());
            }
        }
    }

    /** A run that is no backtest has no use for one's labels, which the exported model has learned. */
    boolean takes(List<Pending> labels) {
        return isBacktest()
                || labels.stream()
                        .allMatch(label -> label.deadline()
                                        - requireNonNull(requireNonNull(label.half())
                                                        .example())
                                                .time()
                                <= 1);
    }

    void resume(Key key, List<Pending> labels) throws Exception {
        for (Pending label : labels) {
            hold(key, label.deadline(), requireNonNull(label.half()), label.forecast());
        }
    }

    private void hold(Key key, long due, Event event, byte[] forecast) throws Exception {
        DelayQueue.of(key, store).add(due, event, forecast);
        listener.waiting(1);
        if (isBacktest()) {
            agenda.add(key, due - 1);
        }
    }
}
