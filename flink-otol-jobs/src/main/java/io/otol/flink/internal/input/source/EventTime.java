package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.TimestampAssigner;
import org.apache.flink.api.common.eventtime.TimestampAssignerSupplier;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkGeneratorSupplier;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * Watermarks on the events' own time, as far as it can be trusted. A record without one counts neither as progress nor as a sign of life.
 *
 * @param idleAfter zero if a partition is never taken for idle
 * @param grainMillis a watermark follows each event that has moved the time into another such step, so that the result does not depend on the clock; 0 for none
 * @param isPlan tells the records that are sent before their time. They keep their messages' timestamps, and move nothing
 * @param waitsForLaggards whether the delay grows by the lag of the slowest key
 */
public record EventTime(
        Duration maxDelay,
        boolean waitsForLaggards,
        Duration idleAfter,
        long grainMillis,
        Basis basis,
        SerializableFunction<Event, Boolean> isPlan)
        implements WatermarkStrategy<Decoded> {
    private static final long LEAST_LEAP = Duration.ofMinutes(1).toMillis();

    public enum Basis {
        OWN_TIME,
        /** An event without a time counts at that of its message. */
        OR_MESSAGE_TIME,
        /** Besides, no record counts as later than its message or the machine's clock: a device that runs fast would cut the others' waits short. */
        NEVER_AHEAD,
        /** Besides, a label counts as an event does. */
        NEVER_AHEAD_WITH_LABELS
    }

    @Override
    public TimestampAssigner<Decoded> createTimestampAssigner(TimestampAssignerSupplier.Context context) {
        DeviceClocks.Fast fast = new DeviceClocks.Fast();
        return (decoded, messageTime) -> decoded.event() == null
                ? Event.NO_TIME
                : timeOf(decoded.event(), messageTime < 0 ? Event.NO_TIME : messageTime, fast);
    }

    private long timeOf(Event event, long messageTime, DeviceClocks.Fast fast) {
        if (isPlan.apply(event)) {
            return messageTime;
        }
        boolean takesMessageTime =
                basis != Basis.OWN_TIME && (event.example() != null || basis == Basis.NEVER_AHEAD_WITH_LABELS);
        long time = takesMessageTime && event.time() == Event.NO_TIME ? messageTime : event.time();
        if (messageTime == Event.NO_TIME) {
            return time;
        }
        long sent = Math.min(messageTime, System.currentTimeMillis());
        return basis.compareTo(Basis.NEVER_AHEAD) < 0 ? fast.believed(time, sent) : Math.min(time, sent);
    }

    @Override
    public WatermarkGenerator<Decoded> createWatermarkGenerator(WatermarkGeneratorSupplier.Context context) {
        WatermarkStrategy<Decoded> delayed = WatermarkStrategy.forBoundedOutOfOrderness(maxDelay);
        return new Generator(
                this,
                (idleAfter.isZero() ? delayed : delayed.withIdleness(idleAfter)).createWatermarkGenerator(context));
    }

    /** That of one partition. */
    private static final class Generator implements WatermarkGenerator<Decoded> {
        private final WatermarkGenerator<Decoded> inner;
        private final SerializableFunction<Event, Boolean> isPlan;
        private final long grainMillis;

        /** How far the watermark stays behind. */
        private final long delayMillis;

        private final DeviceClocks.@Nullable Lagging lagging;
        private long reachedByAll = Event.NO_TIME;
        private final TrustedTime trusted = new TrustedTime(LEAST_LEAP);
        private long passedOn = Event.NO_TIME;
        private long step = Long.MIN_VALUE;
        private boolean hasBacklog;

        Generator(EventTime time, WatermarkGenerator<Decoded> inner) {
            this.inner = inner;
            isPlan = time.isPlan;
            grainMillis = time.grainMillis;
            delayMillis = time.maxDelay.toMillis() + 1;
            lagging = time.waitsForLaggards ? new DeviceClocks.Lagging(time.maxDelay.toMillis() / 2) : null;
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // The marks are equal.
        public void onEvent(Decoded decoded, long time, WatermarkOutput output) {

            if (decoded.isMark()) {
                hasBacklog = decoded == Decoded.BACKLOG_BEGINS;
                if (hasBacklog) {
                    inner.onEvent(decoded, Event.NO_TIME, output);
                    output.markActive();
                }
            } else if (time != Event.NO_TIME && !isPlan.apply(requireNonNull(decoded.event()))) {
                trusted.observe(time, System.currentTimeMillis());
                long lag = lagging == null || trusted.value() == Event.NO_TIME
                        ? 0
                        : lagging.lagAfter(requireNonNullElse(decoded.key(), Event.NO_KEY), time, trusted.value());
                reachedByAll = trusted.value() - lag;
                // A key that has just begun to lag is still in time if no watermark has left since.
                inner.onEvent(decoded, lagging == null ? reachedByAll : Event.NO_TIME, output);
                long reached = grainMillis == 0 || trusted.value() == Event.NO_TIME
                        ? step
                        : Math.floorDiv(trusted.value() - delayMillis, grainMillis);
                if (reached > step) {
                    step = reached;
                    inner.onPeriodicEmit(output);
                }
            }
        }

        @Override
        public void onPeriodicEmit(WatermarkOutput output) {
            if (hasBacklog) {
                // As a sign of life, it keeps the partition from being taken for idle.
                inner.onEvent(Decoded.BACKLOG_BEGINS, Event.NO_TIME, output);
            }
            if (lagging != null && reachedByAll > passedOn) {
                passedOn = reachedByAll;
                inner.onEvent(Decoded.BACKLOG_BEGINS, passedOn, output);
            }
            inner.onPeriodicEmit(output);
        }
    }
}
