package io.otol.flink.internal.learn.life;

import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Key;
import io.otol.flink.record.Event;

/** Which time a key's waits count in, and when the key is woken for them. */
record LabelTimers(LearningOptions options, Agenda agenda, KeyClock clock) {
    /** How often a key asks for the stream's time while that is not known. */
    private static final int ASKS_PER_TIMEOUT = 10;

    long waitsFrom(Key key, Event half) {
        if (options.input().ordersByTime() || (options.input().expiresByRows() && half.time() != Event.NO_TIME)) {
            return half.time();
        }
        if (!clock.goesByStream()) {
            return goesByRows(key) ? key.state().lastEvent.time() : clock.now();
        }
        // A label without a time may have been read far ahead of its event.
        return half.example() == null && clock.timestamp() == Event.NO_TIME
                ? Math.max(arrival(), clock.now())
                : arrival();
    }

    /** Until a user's stream has its first watermark, deadlines are by the clock. An event keeps its timestamp, to be given one in the stream's time then. */
    Event dated(Event half) {
        return half.time() == Event.NO_TIME
                        && !clock.goesByStream()
                        && options.input().expiresBy(InputOptions.Timeouts.WATERMARKS)
                ? half.withTime(clock.timestamp())
                : half;
    }

    /** When the current record came, in the stream's time. One from a device that lags still waits for the whole timeout. */
    long arrival() {
        long time = Math.max(clock.timestamp(), clock.watermark());
        return time == Event.NO_TIME ? clock.now() : time;
    }

    /** Rounded up, so that one timer serves many entries. */
    void wakeAt(Key key, long deadline, boolean isTimed) throws Exception {
        key.state().pending.setHeadDeadline(deadline);
        if (options.input().expiresByEvents()) {
            agenda.add(key, deadline);
        }
        if (goesByRows(key) || (isTimed && options.input().expiresByRows())) {
            // The machine's clock says nothing of such a deadline.
            return;
        }
        clock.wakeAt(key.name(), roundedUp(deadline), !options.input().ordersByTime() && !clock.goesByStream());
        if (clock.goesByStream()) {
            wakeIfSilent(key);
        }
    }

    private long roundedUp(long time) {
        return Math.max(time, time + Math.floorMod(-time, options.labels().grainMillis()));
    }

    /** No watermark comes while the input is silent, so the machine's clock asks again when the head could be due. */
    void wakeIfSilent(Key key) {
        long timeout = options.labels().timeout().toMillis();
        long time = clock.streamTime();
        double left = time == Event.NO_TIME
                ? (double) timeout / ASKS_PER_TIMEOUT
                : (double) key.state().pending.headDeadline() - time;
        clock.wakeAt(key.name(), roundedUp((long) (clock.now() + Math.max(1, Math.min(left, (double) timeout)))), true);
    }

    /** Whether the key's own rows time its entries out. */
    boolean goesByRows(Key key) {
        return options.input().expiresByRows() && key.state().lastEvent.isKnown();
    }
}
