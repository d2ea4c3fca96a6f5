package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Outcome;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of a key: each event is predicted, waits for its label and is learned, and a key that stays idle is
 * retired. One of these serves all keys of its host, which keeps each key's state. Not safe for several threads.
 */
public final class KeyLife {
    private final LearningOptions options;
    private final Host host;
    private final Digests digests;
    private final Trainer trainer;
    private final Caveats caveats;
    private final WaitingRoom room;
    private final DelayQueue delayed;
    private final LabelDelay backtest;
    private final SilenceWatch silences;
    private final boolean goesByTime;
    private final long ttl;

    /** The codec is needed only for a learner of the user's own. */
    public KeyLife(LearningOptions options, @Nullable ObjectCodec objects, Host host) {
        this.options = options;
        this.host = host;
        digests = new Digests(options.reports(), host);
        delayed = new DelayQueue(host.delayed());
        trainer = new Trainer(options, objects, host, digests, delayed);
        backtest = new LabelDelay(options, trainer, host, delayed);
        goesByTime =
                options.spec().usesTime() || backtest.isOn() || options.spec().forecastSteps() > 0;
        caveats = new Caveats(options, host, digests);
        room = new WaitingRoom(options, trainer, host);
        silences = new SilenceWatch(options, trainer, host);
        ttl = options.models().ttl().toMillis();
    }

    /** Uses the record or rejects it. Returns false if the key is new and the record was rejected: it then has no state to keep. */
    public boolean accept(String key, KeyState state, boolean isNew, Event given) throws Exception {
        Event event = trainer.withSide(given);
        try {
            Example example = event.example();
            if (example != null && !example.hasTime() && event.time() != Event.NO_TIME) {
                example = example.withTime(event.time());
            }

            boolean movesTime = !isPlanAhead(event);
            if (example != null && example.hasTime()) {
                checkTime(key, state, example.time());
                if (movesTime && state.delayed.size() > 0) {
                    backtest.release(key, state, example.time());
                }
            }
            if (movesTime) {
                timeOut(key, state, event);
            }
            // A silence closes before the event's own alert opens, but a first event has no model to hear it yet.
            boolean hadModel = state.hasModel();
            silences.hear(key, state, event);
            use(key, state, event, example);
            if (!hadModel) {
                silences.hear(key, state, event);
            }
            if (example != null) {
                caveats.used(example);
            }
            if (movesTime && example != null && example.hasTime()) {
                state.lastEvent.accept(example.time());
            }
        } catch (RefusedException e) {
            trainer.reject(event, e.getMessage());
            if (isNew) {
                return false;
            }
        }
        markActive(state);
        digests.sendIfFull();
        return true;
    }

    /** A plan is sent before its time, so it must neither release the labels that are held back nor time out what waits. */
    boolean isPlanAhead(Event event) {
        return options.spec().forecastSteps() > 0
                && event.example() != null
                && !event.hasLabel()
                && (event.id() == null || !options.input().waitsForLabels())
                && !options.input().ordersByTime();
    }

    private void checkTime(String key, KeyState state, long time) {
        if (goesByTime
                && state.lastEvent.isFarFrom(time)
                && (backtest.isOn() || !trainer.predatesSeasons(key, state))) {
            state.lastEvent.check(time);
        }
    }

    /** By the key's own events and not by the watermark, so that a replay times out the same entries. */
    private void timeOut(String key, KeyState state, Event event) throws Exception {
        if (options.input().ordersByTime() && !state.pending.isEmpty()) {
            if (event.example() != null) {
                room.redateWildHead(state, event.time());
            }
            room.expire(key, state, event.time() - 1);
        } else if (options.input().expiresByRows()
                && event.example() != null
                && event.time() != Event.NO_TIME
                && state.lastEvent.isKnown()
                && !state.lastEvent.isFarFrom(event.time())) {
            // A time that no other has confirmed may be wild, and would expire everything.
            room.expireUnordered(key, state, event.time());
        }
    }

    /** The example is the event's, with the event's time. */
    private void use(String key, KeyState state, Event event, @Nullable Example example) throws Exception {
        String id = options.input().waitsForLabels() ? event.id() : null;
        if (example == null || (id != null && event.hasLabel() && room.holdsEvent(state, id))) {
            if (!options.input().waitsForLabels()) {
                throw new RefusedException("a label without features, and this job does not wait for late labels");
            }
            if (id == null || !event.hasLabel()) {
                throw new RefusedException("a record without features needs an id and a label");
            }
            room.admitLabel(key, state, id, event);
        } else if (event.hasLabel() && backtest.isOn()) {
            backtest.admit(key, state, holding(event, example), example);
        } else if (event.hasLabel()) {
            Outcome outcome = trainer.learn(key, state, example, event.label(), event.labelText(), null);
            trainer.announce(key, state, event, outcome.forecast(), outcome.loss(), outcome.anomaly());
            caveats.learnedAtOnce(state, example);
        } else if (id != null) {
            room.admitEvent(key, state, id, holding(event, example), example);
            trainer.plan(key, state, example);
        } else {
            trainer.announce(key, state, event, trainer.predict(key, state, example, event), Double.NaN);
            trainer.plan(key, state, example);
        }
    }

    private static Event holding(Event event, Example example) {
        return new Event(
                event.key(),
                event.id(),
                event.time(),
                example,
                event.label(),
                event.labelText(),
                event.origin(),
                event.kept());
    }

    /** Answers {@link Host#dueAfter}, for a key whose group's time has passed this one. */
    void catchUp(String key, KeyState state, long time) throws Exception {
        backtest.release(key, state, time + 1);
        if (options.input().order() != InputOptions.Order.ARRIVAL) {
            room.expire(key, state, time);
        }
    }

    void reject(Event event, String reason) {
        trainer.reject(event, reason);
    }

    Caveats caveats() {
        return caveats;
    }

    /** Answers {@link Host#wakeAt}. Returns false if the key is retired, and its state is to be dropped. */
    public boolean wake(String key, KeyState state, long time, boolean byClock) throws Exception {
        if (byClock != options.input().ordersByTime()) {
            room.expire(key, state, time);
        }
        if (!byClock && state.takeAlarm(time)) {
            silences.judge(key, state, host.watermark());
        }
        if (byClock && ttl > 0) {
            boolean idle = state.lastActive() + ttl <= time;
            if (idle && state.pending.waiting() == 0) {
                conclude(key, state, false);
                return false;
            }
            watchIdleness(idle ? time : state.lastActive());
        }
        return true;
    }

    /** Starts the key from an exported model. Returns false if that is to be renewed instead, and nothing has changed. */
    public boolean install(KeyState state, ModelExport export, Backlog backlog) throws Exception {
        if (!trainer.install(state, export)) {
            return false;
        }
        if (backtest.isOn()) {
            backtest.resume(state, backlog);
        }
        trainer.inheritAlerts(export.key(), state);
        silences.start(export.key(), state);
        markActive(state);
        return true;
    }

    public void renew(String key, KeyState state) {
        if (trainer.isOutdated(key, state)) {
            trainer.closeAlerts(key, state);
            state.discardModel();
        }
    }

    /** Counts the key's idle time from now, as is needed once the time to live has changed. */
    public void restartIdleness(KeyState state) {
        state.setLastActive(0);
        markActive(state);
    }

    /** No more labels can come: what waits is timed out, and the key's last metrics, model and forecast are emitted. */
    public void end(String key, KeyState state) throws Exception {
        conclude(key, state, true);
    }

    public void sendDigest() {
        digests.send();
    }

    private void conclude(String key, KeyState state, boolean inputEnded) throws Exception {
        room.expire(key, state, Long.MAX_VALUE);
        if (inputEnded) {
            silences.judge(key, state, Long.MAX_VALUE);
        }
        Backlog backlog =
                state.delayed.size() > 0 && options.reports().periods().containsKey(Channels.MODELS)
                        ? new Backlog(trainer.bytes(key, state), delayed.all(state.delayed))
                        : Backlog.NONE;
        backtest.release(key, state, Long.MAX_VALUE);
        if (!inputEnded) {
            trainer.closeAlerts(key, state);
        }
        trainer.conclude(key, state, inputEnded, backlog);
    }

    private void markActive(KeyState state) {
        if (ttl > 0) {
            long now = host.now();
            if (state.lastActive() == 0) {
                host.wakeAt(now + ttl, true);
            }
            state.setLastActive(Math.max(1, now));
        }
    }

    /** On a grid, so that the alarms of one key fall together. */
    private void watchIdleness(long since) {
        long grain = Math.max(1, ttl / 8);
        long due = since + ttl;
        host.wakeAt(due + Math.floorMod(-due, grain), true);
    }
}
