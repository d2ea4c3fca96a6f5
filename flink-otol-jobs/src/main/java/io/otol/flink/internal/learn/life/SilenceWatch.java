package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Heartbeat;
import io.otol.core.Silence;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.SilenceMarks;
import io.otol.flink.record.Event;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes a key's silences, by event time. One is opened by an alarm if the watermark gets there first, and else once the key
 * is back. The alerts are the same either way.
 */
public final class SilenceWatch {
    /** While the rest of the input does not bear a silence out, it is looked at so many times in each of its patiences. */
    private static final int LOOKS = 4;

    private final LearningOptions options;
    private final Trainer trainer;
    private final KeyClock clock;
    private final boolean hasAlerts;
    private final boolean isOn;

    /** A bucket has the time of its start, and comes after its end. */
    private final long leastLag;

    SilenceWatch(LearningOptions options, Trainer trainer, KeyClock clock) {
        this.options = options;
        this.trainer = trainer;
        this.clock = clock;
        hasAlerts = options.alerts();
        isOn = options.watchesKeysForSilence();
        Bucketing buckets = options.input().buckets();
        leastLag = buckets == null ? 0 : buckets.width().longestMillis();
    }

    /**
     * When the record shows its key to be alive, or {@link Event#NO_TIME}. A plan does not, nor does a reading without a value.
     *
     * @param timestamp stands in for a time of its own
     */
    public static long signOfLife(Event event, long timestamp, InputOptions input) {
        Example example = event.example();
        if (example == null || !(event.hasLabel() || (event.id() != null && input.waitsForLabels()))) {
            return Event.NO_TIME;
        }
        return example.hasTime() ? example.time() : event.time() != Event.NO_TIME ? event.time() : timestamp;
    }

    /** An open silence is closed even if they are no longer watched for. */
    void hear(Key key, Event event, long events) {
        if (!hasAlerts || !key.state().hasModel()) {
            return;
        }
        Heartbeat heartbeat = trainer.heartbeat(key);
        boolean wasOpen = heartbeat.isOpen();
        long time = signOfLife(event, clock.timestamp(), options.input());
        boolean follows = watches(key) || wasOpen;
        // A bucket's label is judged by its number of events, also where silences are not.
        if (time == Event.NO_TIME || !(follows || options.input().buckets() != null)) {
            return;
        }
        Silence ended = heartbeat
                .hear(time, requireNonNull(event.example()).offsetSeconds(), events)
                .orElse(null);
        if (!follows) {
            return;
        }
        if (ended != null && wasOpen) {
            trainer.raise(key, ended.closed());
        } else if (ended != null && clock.activity() == null) {
            report(key, ended, ended.due());
        }
        if (clock.activity() != null) {
            follow(key, time, wasOpen ? null : ended, wasOpen);
        }
    }

    private void follow(Key key, long time, @Nullable Silence ended, boolean wasOpen) {
        SilenceMarks marks = key.state().silence();
        marks.noteLag(time, clock.watermark(), requireNonNull(clock.activity()).last(), clock.now());
        // The event that seemed to end those came out of its turn.
        marks.unjudged.removeIf(silence -> time > silence.since() && time <= silence.due());
        if (ended != null) {
            marks.unjudged.add(ended);
            wakeBy(key, ended.end());
        }
        if (wasOpen || marks.alarm() == SilenceMarks.NO_ALARM) {
            start(key);
        }
    }

    /** Sets the alarm of a key that has none. From then on each alarm sets the next, so that no event pays for a timer. */
    void start(Key key) {
        if (isOn && clock.activity() != null) {
            Heartbeat heartbeat = trainer.heartbeat(key);
            heartbeat
                    .next()
                    .or(() -> heartbeat.current().map(Silence::untilGone))
                    .ifPresent(next -> wakeBy(key, next.due()));
        }
    }

    /** Reports what is certain once the events' time has come so far. */
    void judge(Key key, long watermark) {
        InputActivity activity = clock.activity();
        if (!isOn || activity == null || !key.state().hasModel()) {
            return;
        }
        SilenceMarks marks = key.state().silence();
        for (Silence ended : List.copyOf(marks.unjudged)) {
            if (watermark == Long.MAX_VALUE || ended.end() <= Math.min(watermark, activity.last())) {
                marks.unjudged.remove(ended);
                activity.confirm(ended).stream()
                        .filter(time -> time < ended.end())
                        .forEach(time -> report(key, ended, time));
            } else {
                lookAgain(key, ended, ended.end(), watermark);
            }
        }
        Heartbeat heartbeat = trainer.heartbeat(key);
        heartbeat
                .next()
                .ifPresent(next -> once(key, next, watermark, time -> trainer.raise(key, heartbeat.open(time))));
        heartbeat
                .current()
                .ifPresent(open -> once(key, open.untilGone(), watermark, time -> trainer.acceptSilence(key, time)));
    }

    /** Acts at the time at which a silence that goes on became too long, if that is certain, and else looks again later. */
    private void once(Key key, Silence silence, long watermark, LongConsumer action) {
        long lag = leastLag + key.state().silence().lag();
        OptionalLong time = silence.due() <= watermark - lag
                ? requireNonNull(clock.activity()).confirm(silence)
                : OptionalLong.empty();
        if (time.isPresent() && time.getAsLong() <= watermark - lag) {
            action.accept(time.getAsLong());
        } else {
            lookAgain(key, silence, silence.due() + lag, watermark);
        }
    }

    /** Where an empty bucket is a 0, an outage is a dip instead. */
    private boolean watches(Key key) {
        Bucketing buckets = options.input().buckets();
        return isOn && (buckets == null || !buckets.aggregateOf(key.name()).takesEmptyForZero());
    }

    private void lookAgain(Key key, Silence silence, long earliest, long watermark) {
        if (watermark < Long.MAX_VALUE) {
            wakeBy(key, earliest > watermark ? earliest : watermark + 1 + silence.patience() / LOOKS);
        }
    }

    private void wakeBy(Key key, long time) {
        SilenceMarks marks = key.state().silence();
        if (time < marks.alarm()) {
            marks.setAlarm(time);
            clock.wakeAt(key.name(), time, false);
        }
    }

    private void report(Key key, Silence ended, long opened) {
        InputActivity activity = clock.activity();
        Silence longer = ended.untilGone();
        long gone = activity == null || longer.due() >= ended.end()
                ? longer.due()
                : activity.confirm(longer).orElse(Long.MAX_VALUE);
        trainer.raise(key, ended.opened(opened));
        trainer.raise(key, gone < ended.end() ? ended.accepted(gone) : ended.closed());
    }
}
