package io.otol.flink.internal.learn.life;

import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.record.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What time it is for a key. The defaults suit SQL, where a function has no timers and sees one row at a time. */
public interface KeyClock {
    /** The machine's time, in epoch milliseconds. */
    long now();

    /** Asks for a call of {@link KeyShell#wake}, when the machine's clock or else the events' time gets there. */
    default void wakeAt(String key, long time, boolean byClock) {}

    /** Whether {@link KeyShell#end} is called when the input ends. */
    default boolean seesTheEnd() {
        return false;
    }

    /** When all keys were heard. Without that, a silence is reported when its key returns. */
    default @Nullable InputActivity activity() {
        return null;
    }

    /** The latest times at which any key had a label, in rising order. They are whole only at the input's end. */
    default List<Long> inputTimes() {
        return List.of();
    }

    /** How far the events' time has surely come. */
    default long watermark() {
        return Long.MIN_VALUE;
    }

    /** Whether label timeouts count in {@link #streamTime}. */
    default boolean goesByStream() {
        return false;
    }

    /** The watermark, and on from there by the machine's clock while all input has been read; {@link Event#NO_TIME} while that is not known. */
    default long streamTime() {
        return Event.NO_TIME;
    }

    /** The time that its source gave the current record, or {@link Event#NO_TIME}. */
    default long timestamp() {
        return Event.NO_TIME;
    }

    /** Whether the watermark has passed all times. That times nothing out, since the next run may bring its label. */
    default boolean hasEnded() {
        return watermark() == Long.MAX_VALUE;
    }
}
