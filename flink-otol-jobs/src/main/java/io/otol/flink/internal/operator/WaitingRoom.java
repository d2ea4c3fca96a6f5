package io.otol.flink.internal.operator;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.TimerService;
import org.jspecify.annotations.Nullable;

/** Pairs one key's events with their labels, whichever comes first. Entries time out in the order they came. */
final class WaitingRoom {
    static final String DUPLICATE_LABEL = "a duplicate: this id already has a label";
    static final String ORPHAN = "an orphan: no event with this id was waiting within --label-timeout";

    private final LearningOptions options;
    private final Trainer trainer;
    private final Gauges gauges;
    private final TimerService timers;
    private final MapState<String, Pending> byId;
    private final MapState<Long, String> queue;

    WaitingRoom(LearningOptions options, Trainer trainer, Gauges gauges, TimerService timers, RuntimeContext context) {
        this.options = options;
        this.trainer = trainer;
        this.gauges = gauges;
        this.timers = timers;
        byId = context.getMapState(
                new MapStateDescriptor<>("pending", Types.STRING, new RecordType<>(Pending.Codec.class)));
        queue = context.getMapState(new MapStateDescriptor<>("pending-order", Types.LONG, Types.STRING));
    }

    boolean holdsEvent(KeyState state, String id) throws Exception {
        Pending entry = state.waiting == 0 ? null : byId.get(id);
        return entry != null && entry.half() != null && entry.half().example() != null;
    }

    /** @throws RefusedException here and in {@link #admitLabel}, if the record cannot be used */
    Prediction admitEvent(String key, KeyState state, String id, Event event, Example example) throws Exception {
        Pending entry = byId.get(id);
        Event label = entry == null ? null : entry.half();
        if (entry != null && (label == null || label.example() != null)) {
            throw new RefusedException("a duplicate: an event with this id came before");
        }
        if (entry == null) {
            checkRoom(state);
        }
        Forecast forecast = trainer.predict(key, state, example);
        Prediction prediction = trainer.announce(key, state, event, forecast, Double.NaN);
        if (entry != null && label != null) {
            try {
                settle(key, state, id, entry, example, label, forecast);
                return prediction;
            } catch (RefusedException e) {
                trainer.reject(label, e.getMessage());
                count(state, -1);
            }
        }
        enqueue(state, id, event, forecast.toBytes());
        return prediction;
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
            throw new RefusedException(DUPLICATE_LABEL);
        }
        settle(key, state, id, entry, example, label, forecast(state, entry));
    }

    /** Times out the entries whose deadline is now or earlier. */
    void expire(String key, KeyState state, long now) throws Exception {
        while (state.head < state.tail && state.headDeadline <= now) {
            String id = queue.get(state.head);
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
            String id = queue.get(state.head);
            Pending entry = byId.get(id);
            if (entry != null && entry.place() == state.head && entry.deadline() > deadline) {
                byId.put(id, new Pending(entry.place(), deadline, entry.half(), entry.forecast()));
            }
            wakeAt(state, deadline);
        }
    }

    private void timeOut(String key, KeyState state, Pending entry, Event half) {
        count(state, -1);
        Example example = half.example();
        if (example == null) {
            trainer.reject(half, ORPHAN);
            return;
        }
        trainer.countExpired(state);
        if (!Double.isNaN(options.defaultLabel)) {
            try {
                trainer.learn(key, state, example, options.defaultLabel, null, forecast(state, entry));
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
        long deadline = options.labelDeadline(options.ordersByTime ? half.time() : timers.currentProcessingTime());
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
        if (options.ordersByTime) {
            timers.registerEventTimeTimer(time);
        } else {
            timers.registerProcessingTimeTimer(time);
        }
    }

    private void count(KeyState state, int change) {
        state.waiting += change;
        gauges.pending += change;
    }
}
