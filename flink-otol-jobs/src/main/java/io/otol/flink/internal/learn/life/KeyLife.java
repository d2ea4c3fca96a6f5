package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Outcome;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.state.OpenBucket;
import io.otol.flink.internal.state.RowDigest;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of a key: each event is predicted, waits for its label and is learned, and a key that stays idle is
 * retired. */
final class KeyLife {
    private final LearningOptions options;
    private final KeyClock clock;

    final Digests digests;
    private final Trainer trainer;
    final Caveats caveats;
    private final LabelTimers timers;
    private final WaitingRoom room;

    private final HeldLabels held;
    private final Continuation continuation;
    private final SilenceWatch silences;
    private final boolean goesByTime;
    private final long ttl;

    KeyLife(
            LearningOptions options,
            ModelStore models,
            KeyStore store,
            Agenda agenda,
            KeyClock clock,
            KeyListener listener) {
        this.options = options;

        this.clock = clock;
        digests = new Digests(options.reports(), listener);
        trainer = new Trainer(
                options,
                models,
                listener,
                digests,
                new KeyReports(options, models, store, clock, listener, digests),
                new Labels(options.spec().task()));
        held = new HeldLabels(options, trainer, store, agenda, listener);
        goesByTime =
                options.spec().usesTime() || held.isBacktest() || options.spec().forecastSteps() > 0;
        caveats = new Caveats(listener, digests);
        timers = new LabelTimers(options, agenda, clock);
        room = new WaitingRoom(
                options,
                trainer,
                timers,
                clock,
                listener,
                store.waiting().pending(),
                store.waiting().pendingOrder());
        continuation = new Continuation(options, trainer, store, held, room);
        silences = new SilenceWatch(options, trainer, clock);
        ttl = options.models().ttl().toMillis();
    }

    /** Uses the record or rejects it. Returns false if the key is new and the record was rejected: it then has no state to keep. */
    boolean accept(Key key, boolean isNew, Event given) throws Exception {
        if (OpenBucket.carriedBy(given).length > 0 || !key.state().tail().isEmpty()) {
            key.state()
                    .setTail(Stream.concat(key.state().tail().stream(), Stream.of(given))
                            .toList());
            return true;
        }
        return take(key, isNew, given);
    }

    private boolean take(Key key, boolean isNew, Event given) throws Exception {
        boolean isReported = OpenBucket.wasReported(given);
        Event event = trainer.withSide(OpenBucket.bare(given));
        try {
            Example example = event.example();
            if (example != null && !example.hasTime() && event.time() != Event.NO_TIME) {
                example = example.withTime(event.time());
            }

            if (example != null && continuation.takesAsOld(key, event, example)) {
                markActive(key);
                return true;
            }
            boolean movesTime = !isPlanAhead(event);
            if (example != null && example.hasTime()) {
                if (goesByTime) {
                    key.state().lastEvent.check(example.time());
                }
                if (movesTime && key.state().delayed.size() > 0) {
                    held.release(key, example.time());
                }
            }
            if (movesTime) {
                timeOut(key, event);
            }
            // A silence closes before the event's own alert opens, but a first event has no model to hear it yet.
            boolean hadModel = key.state().hasModel();
            silences.hear(key, event, OpenBucket.eventsIn(given));
            keep(key, event);
            use(key, event, example, isReported);
            if (!hadModel) {
                silences.hear(key, event, OpenBucket.eventsIn(given));
            }

            if (movesTime && example != null && example.hasTime()) {
                continuation.remember(key, event, example);
                key.state().lastEvent.accept(example.time());
            }
        } catch (RefusedException e) {
            trainer.reject(event, e.getMessage());
            if (isNew) {
                return false;
            }
        }
        markActive(key);
        digests.sendIfFull();
        return true;
    }

    /** A plan's row may leave them empty. */
    private void keep(Key key, Event event) {
        if (options.spec().forecastSteps() > 0
                && !event.kept().isEmpty()
                && (!options.isPlan(event) || key.state().kept.isEmpty())) {
            key.state().kept = OpenBucket.usersOwn(event.kept());
        }
    }

    /** A plan is sent before its time, so it must neither release the labels that are held back nor time out what waits. */
    boolean isPlanAhead(Event event) {
        return options.isPlan(event)
                && (options.input().endless()
                        || options.input().buckets() != null
                        || !options.input().ordersByTime());
    }

    /** By the key's own events and not by the watermark, so that a replay times out the same entries. */
    private void timeOut(Key key, Event event) throws Exception {
        if (options.input().ordersByTime() && !key.state().pending.isEmpty()) {
            if (event.example() != null) {
                room.redateWildHead(key, event.time());
            }
            room.expire(key, event.time() - 1);
        } else if (options.input().expiresByRows()
                && event.example() != null
                && event.time() != Event.NO_TIME
                && key.state().lastEvent.isKnown()
                && !key.state().lastEvent.isFarFrom(event.time())) {
            // A time that no other has confirmed may be wild, and would expire everything.
            room.expireUnordered(key, event.time());
        } else if (clock.goesByStream() && event.example() != null) {
            room.passLabelsAhead(key);
        }
    }

    /**
     * @param example the event's, with the event's time
     * @param isReported whether the last run has learned it as its input ended
     */
    private void use(Key key, Event event, @Nullable Example example, boolean isReported) throws Exception {
        String id = options.input().waitsForLabels() ? event.id() : null;
        if (example == null || (id != null && event.hasLabel() && room.holdsEvent(key, id))) {
            if (!options.input().waitsForLabels()) {
                throw new RefusedException("a label without features, and this job does not wait for late labels");
            }
            if (id == null || !event.hasLabel()) {
                throw new RefusedException("a record without features needs an id and a label");
            }
            room.admitLabel(key, id, event);
        } else if (event.hasLabel() && held.holds(key, example)) {
            held.admit(key, Labels.with(event, example, event.label(), event.labelText()), example);
        } else if (event.hasLabel()) {
            Outcome outcome = isReported
                    ? trainer.relearn(key, event, example, null)
                    : trainer.learn(key, example, event.label(), event.labelText(), null);
            if (!isReported) {
                trainer.announce(key, event, outcome.forecast(), outcome.loss(), outcome.anomaly());
            }
            // A key has one bucket to a time.
            if (example.hasTime() && options.input().buckets() == null) {
                key.state()
                        .ties()
                        .noteLearned(example.time(), outcome.forecast().toBytes(), RowDigest.of(event, example));
            }
        } else if (id != null) {
            room.admitEvent(key, id, Labels.with(event, example, event.label(), event.labelText()), example);
            trainer.plan(key, example);
        } else {
            trainer.announce(key, event, trainer.predict(key, example, event), Double.NaN);
            trainer.plan(key, example);
        }
    }

    /** Answers {@link Agenda}, for a key whose group's time has passed this one. */
    void catchUp(Key key, long time) throws Exception {
        held.release(key, time + 1);
        if (options.input().expiresByEvents()) {
            room.expire(key, time);
        }
    }

    /** Answers {@link KeyClock#wakeAt}. Returns false if the key is retired, and its state is to be dropped. */
    boolean wake(Key key, long time, boolean byClock) throws Exception {
        if (clock.goesByStream()) {
            room.expireByStream(key, time, byClock);
        } else if (timers.goesByRows(key)) {
            // No row will come to time out what an idle key waits for.
            if (byClock && ttl > 0 && options.labels().deadline(key.state().lastActive()) <= time) {
                room.expire(key, Long.MAX_VALUE);
            }
        } else if (byClock != options.input().ordersByTime() && (byClock || !clock.hasEnded())) {
            room.expire(key, time);
        }
        if (!byClock && key.state().takeAlarm(time)) {
            silences.judge(key, clock.watermark());
        }
        if (byClock && ttl > 0) {
            boolean idle = key.state().lastActive() + ttl <= time;
            if (idle && key.state().pending.waiting() == 0) {
                conclude(key, false);
                return false;
            }
            watchIdleness(key, idle ? time : key.state().lastActive());
        }
        return true;
    }

    /** Starts the key from an exported model. */
    void install(Key key, ModelExport export, Backlog backlog) throws Exception {
        continuation.resume(key, export, backlog);
        trainer.inherit(key, export);
        silences.start(key);
        markActive(key);
    }

    void remind(Key key) {
        trainer.remind(key);
    }

    /** Counts the key's idle time from now, as is needed once the time to live has changed. */
    void restartIdleness(Key key) {
        key.state().setLastActive(0);
        markActive(key);
    }

    /** No more labels can come: what waits is timed out, and the key's last metrics, model and forecast are emitted. */
    void conclude(Key key, boolean inputEnded) throws Exception {
        Backlog backlog = options.reports().periods().containsKey(Channels.MODELS)
                ? continuation.backlogOf(key, inputEnded ? clock.inputTimes() : List.of())
                : Backlog.NONE;
        List<Event> tail = key.state().tail();
        key.state().setTail(List.of());
        for (Event event : tail) {
            take(key, false, event);
        }
        room.expire(key, Long.MAX_VALUE);
        if (inputEnded) {
            silences.judge(key, Long.MAX_VALUE);
        }
        held.release(key, Long.MAX_VALUE);
        if (!inputEnded) {
            trainer.closeAlerts(key);
        }
        trainer.conclude(key, inputEnded, backlog);
    }

    private void markActive(Key key) {
        if (ttl > 0) {
            long now = clock.now();
            if (key.state().lastActive() == 0) {
                clock.wakeAt(key.name(), now + ttl, true);
            }
            key.state().setLastActive(Math.max(1, now));
        }
    }

    /** On a grid, so that the alarms of one key fall together. */
    private void watchIdleness(Key key, long since) {
        long grain = Math.max(1, ttl / 8);
        long due = since + ttl;
        clock.wakeAt(key.name(), due + Math.floorMod(-due, grain), true);
    }
}
