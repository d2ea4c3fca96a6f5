package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.PendingCursor;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pairs one key's events with their labels, whichever comes first. Entries time out in the order they came.
 *
 * <p>With a default label, a pair is learned only when it times out, like an event that got none. Otherwise the model would
 * see each burst's labelled events first and alone.
 */
record WaitingRoom(
        LearningOptions options,
        Trainer trainer,
        LabelTimers timers,
        KeyClock clock,
        KeyListener listener,
        KeyedMap<String, Pending> byId,
        KeyedMap<Long, String> queue) {

    boolean knows(Key key, String id) throws Exception {
        return byId.get(key.address(id)) != null;
    }

    boolean goesByEventTime() {
        return options.input().waitsForLabels() && options.input().expiresByEvents();
    }

    /**
     * What waits by the events' own times, in its order; what waits by the machine's clock cannot go on in another run. An id that is only
     * remembered has a half with neither features nor a label.
     */
    List<Pending> timedEntries(Key key) throws Exception {
        List<Pending> entries = new ArrayList<>();
        if (!goesByEventTime() || !key.state().lastEvent.isKnown()) {
            return entries;
        }
        double oldest = (double) options.labels().deadline(key.state().lastEvent.time())
                - options.labels().carriedMillis();
        for (long place = cursor(key).head(); place < cursor(key).tail(); place++) {
            String id = requireNonNull(queue.get(key.address(place)));
            Pending entry = byId.get(key.address(id));
            if (entry != null && entry.place() == place && !cursor(key).isStale(entry) && entry.deadline() >= oldest) {
                entries.add(
                        entry.half() != null
                                ? entry
                                : new Pending(
                                        place, entry.deadline(), Event.lateLabel(id, Double.NaN), Pending.NO_FORECAST));
            }
        }
        return entries;
    }

    void resume(Key key, List<Pending> entries) throws Exception {
        for (Pending entry : entries) {
            Event half = requireNonNull(entry.half());
            boolean hasEvent = half.example() != null;
            enqueue(
                    key,
                    requireNonNull(half.id()),
                    hasEvent || half.hasLabel() ? half : null,
                    entry.forecast(),
                    entry.deadline(),
                    true);
            count(key, hasEvent == half.hasLabel() ? 0 : 1);
        }
    }

    boolean holdsEvent(Key key, String id) throws Exception {
        Pending entry = cursor(key).waiting() == 0 ? null : byId.get(key.address(id));
        return entry != null && entry.awaitsLabel();
    }

    /** @throws RefusedException here and in {@link #admitLabel}, if the record cannot be used */
    void admitEvent(Key key, String id, Event event, Example example) throws Exception {
        Pending entry = byId.get(key.address(id));
        Event label = entry == null ? null : entry.half();
        if (entry != null && (label == null || label.example() != null)) {
            throw new RefusedException("a duplicate: an event with this id came before");
        }
        Forecast forecast = trainer.predict(key, example, event);
        trainer.announce(key, event, forecast, Double.NaN);
        if (entry == null && isFull(key)) {
            trainer.reject(event, "it was predicted, but cannot wait for its label: " + fullness(key));
            return;
        }
        if (entry != null && label != null) {
            try {
                if (holdsPairs()) {
                    enqueue(key, id, paired(key, event, label, forecast), forecast.toBytes());
                } else {
                    settle(key, id, entry, example, label, forecast);
                }
                return;
            } catch (RefusedException e) {
                trainer.reject(label, e.getMessage());
                count(key, -1);
            }
        }
        enqueue(key, id, event, forecast.toBytes());
        count(key, 1);
    }

    void admitLabel(Key key, String id, Event label) throws Exception {
        Pending entry = byId.get(key.address(id));
        if (entry == null) {
            if (isFull(key)) {
                throw new RefusedException(fullness(key));
            }
            enqueue(key, id, label, Pending.NO_FORECAST);
            count(key, 1);
            return;
        }
        if (!entry.awaitsLabel()) {
            throw new RefusedException(Pending.DUPLICATE_LABEL);
        }
        Event event = requireNonNull(entry.half());
        Forecast made = forecast(key, entry);
        if (holdsPairs()) {
            byId.put(
                    key.address(id),
                    new Pending(entry.place(), entry.deadline(), paired(key, event, label, made), entry.forecast()));
        } else {
            settle(key, id, entry, requireNonNull(event.example()), label, made);
        }
    }

    boolean holdsPairs() {
        return !Double.isNaN(options.labels().defaultLabel());
    }

    /** The event with its label. Neither counts as waiting any more. */
    private Event paired(Key key, Event event, Event label, @Nullable Forecast made) {
        if (made != null) {
            listener.paired(trainer.labels().loss(made, label));
        }
        count(key, -1);
        trainer.countLateLabel();
        return Labels.with(event, event.example(), label.label(), label.labelText());
    }

    /** Times out the entries whose deadline is now or earlier. */
    void expire(Key key, long now) throws Exception {
        while (!cursor(key).isEmpty() && cursor(key).headDeadline() <= now) {
            String id = headId(key);
            Pending entry = byId.get(key.address(id));
            // An id that was queued again has a later place.
            if (entry != null && entry.place() == cursor(key).head()) {
                if (entry.deadline() > now) {
                    timers.wakeAt(key, entry.deadline(), false);
                    return;
                }
                byId.remove(key.address(id));
                if (entry.half() != null) {
                    timeOut(key, entry, entry.half());
                }
            }
            queue.remove(key.address(cursor(key).advance()));
        }
    }

    /** Like {@link #expire}, at the time of an event in a stream that is in no strict order. */
    void expireUnordered(Key key, long now) throws Exception {
        // One old row must not cut a wait short.
        long horizon =
                options.labels().deadline(Math.max(now, key.state().lastEvent.time()));
        long end = cursor(key).tail();
        expire(key, now - 1);
        while (cursor(key).head() < end && cursor(key).headDeadline() > horizon) {
            unblock(key, horizon);
            expire(key, now - 1);
        }
    }

    /** The head lies in the stream's future, and would keep all behind it from timing out. */
    private void unblock(Key key, long horizon) throws Exception {
        String id = headId(key);
        Pending entry = byId.get(key.address(id));
        cursor(key).setHeadDeadline(Long.MIN_VALUE);
        if (entry != null && entry.place() == cursor(key).head()) {
            Event half = entry.half();
            if (half == null) {
                byId.remove(key.address(id));
            } else if (half.example() == null) {
                // Labels may be read far ahead of their events.
                byId.put(key.address(id), new Pending(cursor(key).tail(), entry.deadline(), half, entry.forecast()));
                queue.put(key.address(cursor(key).append()), id);
            } else {
                // Its time is wild, or it was stored with a deadline by the clock.
                long own = half.time() == Event.NO_TIME
                        ? horizon
                        : options.labels().deadline(half.time());
                byId.put(
                        key.address(id),
                        new Pending(
                                entry.place(),
                                clock.goesByStream() ? own : Math.min(own, horizon),
                                half,
                                entry.forecast()));
                return;
            }
        }
        queue.remove(key.address(cursor(key).advance()));
    }

    /** An entry with a wild time would never time out, and would keep all behind it from doing so. */
    void redateWildHead(Key key, long now) throws Exception {
        long deadline = options.labels().deadline(now);
        if (cursor(key).headDeadline() > deadline) {
            String id = headId(key);
            Pending entry = byId.get(key.address(id));
            if (entry != null && entry.place() == cursor(key).head() && entry.deadline() > deadline) {
                byId.put(key.address(id), new Pending(entry.place(), deadline, entry.half(), entry.forecast()));
            }
            timers.wakeAt(key, deadline, true);
        }
    }

    private void timeOut(Key key, Pending entry, Event half) throws Exception {
        Example example = half.example();
        if (example != null && half.hasLabel()) {
            learn(key, entry, half, "");
            return;
        }
        count(key, -1);
        if (example == null) {
            trainer.reject(half, Pending.ORPHAN);
            return;
        }
        trainer.countExpired(key);
        if (holdsPairs()) {
            learn(key, entry, half, "with the default label: ");
        }
    }

    private void learn(Key key, Pending entry, Event event, String beforeReason) throws Exception {
        try {
            trainer.learn(
                    key,
                    requireNonNull(event.example()),
                    event.hasLabel() ? event.label() : options.labels().defaultLabel(),
                    event.hasLabel() ? event.labelText() : options.labels().defaultClass(),
                    forecast(key, entry));
        } catch (RefusedException e) {
            trainer.reject(event, beforeReason + e.getMessage());
        }
    }

    private void settle(Key key, String id, Pending entry, Example example, Event label, @Nullable Forecast made)
            throws Exception {
        // Counted first, since learning may emit the key's metrics.
        count(key, -1);
        try {
            trainer.learn(key, example, label.label(), label.labelText(), made);
        } catch (RefusedException e) {
            count(key, 1);
            throw e;
        }
        trainer.countLateLabel();
        byId.put(key.address(id), entry.settled());
    }

    private @Nullable Forecast forecast(Key key, Pending entry) {
        return cursor(key).isStale(entry) ? null : Forecast.fromBytes(options.spec(), entry.forecast());
    }

    private boolean isFull(Key key) {
        return cursor(key).waiting() >= options.labels().maxPending();
    }

    private static String fullness(Key key) {
        return "the key already has " + cursor(key).waiting()
                + " pending events and labels, which is the limit (--max-pending)";
    }

    private void enqueue(Key key, String id, Event half, byte[] forecast) throws Exception {
        enqueue(
                key,
                id,
                timers.dated(half),
                forecast,
                options.labels().deadline(timers.waitsFrom(key, half)),
                half.time() != Event.NO_TIME);
    }

    private void enqueue(Key key, String id, @Nullable Event half, byte[] forecast, long deadline, boolean isTimed)
            throws Exception {
        if (cursor(key).isEmpty()) {
            timers.wakeAt(key, deadline, isTimed);
        }
        byId.put(key.address(id), new Pending(cursor(key).tail(), deadline, half, forecast));
        queue.put(key.address(cursor(key).append()), id);
    }

    /** Answers {@link KeyClock#wakeAt}, where the stream's time counts. */
    void expireByStream(Key key, long time, boolean byClock) throws Exception {
        long now = byClock ? clock.streamTime() : time;
        // Rounded down as the timers are up, so that it does not matter which of them comes first.
        expire(key, Math.min(now, now - Math.floorMod(now, options.labels().grainMillis())));
        if (byClock && !cursor(key).isEmpty()) {
            timers.wakeIfSilent(key);
        }
    }

    /** Labels that were read far ahead of this event would keep all behind them from being learned. */
    void passLabelsAhead(Key key) throws Exception {
        long horizon = options.labels().deadline(timers.arrival());
        long end = cursor(key).tail();
        while (holdsPairs()
                && cursor(key).head() < end
                && cursor(key).headDeadline() > horizon
                && !headWaitsRightly(key)) {
            unblock(key, horizon);
            expire(key, Long.MIN_VALUE);
        }
    }

    /** False for all but an event, and for one that was stored with a deadline by the clock. */
    private boolean headWaitsRightly(Key key) throws Exception {
        Pending entry = byId.get(key.address(headId(key)));
        Event half = entry == null || entry.place() != cursor(key).head() ? null : entry.half();
        return half != null
                && half.example() != null
                && (half.time() == Event.NO_TIME
                        || clock.watermark() == Long.MIN_VALUE
                        || options.labels().deadline(half.time()) >= cursor(key).headDeadline());
    }

    private String headId(Key key) throws Exception {
        return requireNonNull(queue.get(key.address(cursor(key).head())));
    }

    private void count(Key key, int change) {
        cursor(key).countWaiting(change);
        listener.waiting(change);
    }

    private static PendingCursor cursor(Key key) {
        return key.state().pending;
    }
}
