package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Outcome;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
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
    private final WaitingRoom room;
    private final long ttl;

    /** The codec is needed only for a learner of the user's own. */
    public KeyLife(LearningOptions options, @Nullable ObjectCodec objects, Host host) {
        this.options = options;
        this.host = host;
        digests = new Digests(options.digests, host);
        trainer = new Trainer(options, objects, host, digests);
        room = new WaitingRoom(options, trainer, host);
        ttl = options.stateTtl.toMillis();
    }

    /** Uses the record or rejects it. Returns false if the key is new and the record was rejected: it then has no state to keep. */
    public boolean accept(String key, KeyState state, boolean isNew, Event event) throws Exception {
        if (options.ordersByTime && state.head < state.tail) {
            if (event.example() != null) {
                room.redateWildHead(state, event.time());
            }
            // By the key's own events and not by the watermark, so that a replay times out the same entries.
            room.expire(key, state, event.time() - 1);
        }
        try {
            use(key, state, event);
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

    private void use(String key, KeyState state, Event event) throws Exception {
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
        } else if (event.hasLabel()) {
            Outcome outcome = trainer.learn(key, state, example, event.label(), event.labelText(), null);
            trainer.announce(key, state, event, outcome.forecast(), outcome.loss());
        } else if (id != null) {
            room.admitEvent(key, state, id, event, example);
        } else {
            trainer.announce(key, state, event, trainer.predict(key, state, example), Double.NaN);
        }
    }

    /** Answers {@link Host#wakeAt}. Returns false if the key is retired, and its state is to be dropped. */
    public boolean wake(String key, KeyState state, long time, boolean byClock) throws Exception {
        if (byClock != options.ordersByTime) {
            room.expire(key, state, time);
        }
        if (byClock && ttl > 0) {
            boolean idle = state.lastActive + ttl <= time;
            if (idle && state.waiting == 0) {
                conclude(key, state, false);
                return false;
            }
            watchIdleness(idle ? time : state.lastActive);
        }
        return true;
    }

    /** Starts the key from an exported model. */
    public void install(KeyState state, ModelExport export) {
        trainer.install(state, export);
        markActive(state);
    }

    /** Counts the key's idle time from now, as is needed once the time to live has changed. */
    public void restartIdleness(KeyState state) {
        state.lastActive = 0;
        markActive(state);
    }

    /** No more labels can come: what waits is timed out, and the key's last metrics and model are emitted. */
    public void end(String key, KeyState state) throws Exception {
        conclude(key, state, true);
    }

    /** Emits the figures that have gathered since the last digest. */
    public void sendDigest() {
        digests.send();
    }

    private void conclude(String key, KeyState state, boolean inputEnded) throws Exception {
        room.expire(key, state, Long.MAX_VALUE);
        trainer.conclude(key, state, inputEnded);
    }

    private void markActive(KeyState state) {
        if (ttl > 0) {
            long now = host.now();
            if (state.lastActive == 0) {
                host.wakeAt(now + ttl, true);
            }
            state.lastActive = Math.max(1, now);
        }
    }

    /** On a grid, so that the alarms of one key fall together. */
    private void watchIdleness(long since) {
        long grain = Math.max(1, ttl / 8);
        long due = since + ttl;
        host.wakeAt(due + Math.floorMod(-due, grain), true);
    }
}
