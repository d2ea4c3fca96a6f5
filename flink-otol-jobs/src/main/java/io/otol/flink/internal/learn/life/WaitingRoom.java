package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import org.jspecify.annotations.Nullable;

/** Pairs one key's events with their labels, whichever comes first. Entries time out in the order they came. */
final class WaitingRoom {

    private final LearningOptions options;
    private final Trainer trainer;
    private final Host host;
    private final Shelf<String, Pending> byId;
    private final Shelf<Long, String> queue;

    WaitingRoom(LearningOptions options, Trainer trainer, Host host) {
        this.options = options;
        this.trainer = trainer;
        this.host = host;
        byId = host.pending();
        queue = host.pendingOrder();
    }

    boolean holdsEvent(KeyState state, String id) throws Exception {
        Pending entry = state.waiting == 0 ? null : byId.get(id);
        return entry != null && entry.half() != null && entry.half().example() != null;
    }

    /** @throws RefusedException here and in {@link #admitLabel}, if the record cannot be used */
    void admitEvent(String key, KeyState state, String id, Event event, Example example) throws Exception {
        Pending entry = byId.get(id);
        Event label = entry == null ? null : entry.half();
        if (entry != null && (label == null || label.example() != null)) {
            throw new RefusedException("a duplicate: an event with this id came before");
        }
        if (entry == null) {
            checkRoom(state);
        }
        Forecast forecast = trainer.predict(key, state, example, event);
        trainer.announce(key, state, event, forecast, Double.NaN);
        if (entry != null && label != null) {
            try {
                settle(key, state, id, entry, example, label, forecast);
                return;
            } catch (RefusedException e) {
                trainer.reject(label, e.getMessage());
                count(state, -1);
            }
        }
        enqueue(state, id, event, forecast.toBytes());
    }

    void admitLabel(String key, KeyState state, String id, Event label) throws Exception {
        Pending entry = byId.get(id);
        if (entry == null) {
            checkRoom(state);
            enqueue(state, id, label, Pending.NO_FORECAST);
            return;
        }
        Example example = entry.half() == null ? null : entry.half().example();
        if (example == null) {
            throw new RefusedException(Pending.DUPLICATE_LABEL);
        }
        settle(key, state, id, entry, example, label, forecast(state, entry));
    }

    /** Times out the entries whose deadline is now or earlier. */
    void expire(String key, KeyState state, long now) throws Exception {
        while (state.head < state.tail && state.headDeadline <= now) {
            String id = requireNonNull(queue.get(state.head));
            Pending entry = byId.get(id);
            // An id that was queued again has a later place.
            if (entry != null && entry.place() == state.head) {
                if (entry.deadline() > now) {
                    wakeAt(state, entry.deadline());
                    return;
                }
                byId.remove(id);
                if (entry.half() != null) {
                    timeOut(key, state, entry, entry.half());
                }
            }
            queue.remove(state.head++);
        }
    }

    /** An entry with a wild time would never time out, and would keep all behind it from doing so. */
    void redateWildHead(KeyState state, long now) throws Exception {
        long deadline = options.labelDeadline(now);
        if (state.headDeadline > deadline) {
            String id = requireNonNull(queue.get(state.head));
            Pending entry = byId.get(id);
            if (entry != null && entry.place() == state.head && entry.deadline() > deadline) {
                byId.put(id, new Pending(entry.place(), deadline, entry.half(), entry.forecast()));
            }
            wakeAt(state, deadline);
        }
    }

    private void timeOut(String key, KeyState state, Pending entry, Event half) throws Exception {
        count(state, -1);
        Example example = half.example();
        if (example == null) {
            trainer.reject(half, Pending.ORPHAN);
            return;
        }
        trainer.countExpired(state);
        if (!Double.isNaN(options.defaultLabel)) {
            try {
                trainer.learn(key, state, example, options.defaultLabel, options.defaultClass, forecast(state, entry));
            } catch (RefusedException e) {
                trainer.reject(half, "with the default label: " + e.getMessage());
            }
        }
    }

    private void settle(
            String key, KeyState state, String id, Pending entry, Example example, Event label, @Nullable Forecast made)
            throws Exception {
        // Counted first, since learning may emit the key's metrics.
        count(state, -1);
        try {
            trainer.learn(key, state, example, label.label(), label.labelText(), made);
        } catch (RefusedException e) {
            count(state, 1);
            throw e;
        }
        trainer.countLateLabel();
        byId.put(id, entry.settled());
    }

    private @Nullable Forecast forecast(KeyState state, Pending entry) {
        return entry.place() < state.staleBefore ? null : Forecast.fromBytes(options.spec, entry.forecast());
    }

    private void checkRoom(KeyState state) {
        if (state.waiting >= options.maxPending) {
            throw new RefusedException("the key already has " + state.waiting
                    + " pending events and labels, which is the limit (--max-pending)");
        }
    }

    private void enqueue(KeyState state, String id, Event half, byte[] forecast) throws Exception {
        long deadline = options.labelDeadline(options.ordersByTime ? half.time() : host.now());
        if (state.head == state.tail) {
            wakeAt(state, deadline);
        }
        byId.put(id, new Pending(state.tail, deadline, half, forecast));
        queue.put(state.tail++, id);
        count(state, 1);
    }

    /** Rounded up, so that one timer serves many entries. */
    private void wakeAt(KeyState state, long deadline) {
        state.headDeadline = deadline;
        long grain = Math.max(1, Math.min(1000, options.labelTimeout.toMillis() / 20));
        long time = Math.max(deadline, deadline + Math.floorMod(-deadline, grain));
        host.wakeAt(time, !options.ordersByTime);
    }

    private void count(KeyState state, int change) {
        state.waiting += change;
        host.waiting(change);
    }
}
