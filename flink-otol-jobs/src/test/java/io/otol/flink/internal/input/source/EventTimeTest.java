package io.otol.flink.internal.input.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.input.Decoded;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.util.stream.LongStream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkGeneratorSupplier;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.util.clock.ManualClock;
import org.apache.flink.util.clock.RelativeClock;
import org.junit.jupiter.api.Test;

class EventTimeTest implements WatermarkGeneratorSupplier.Context, WatermarkOutput {
    private final ManualClock clock = new ManualClock(1);
    private final WatermarkGenerator<Decoded> partition = new EventTime(
                    Duration.ZERO, false, Duration.ofSeconds(5), 0, EventTime.Basis.OWN_TIME, event -> false)
            .createWatermarkGenerator(this);
    private boolean isIdle;

    private boolean isIdleAfter(int seconds) {
        for (int second = 0; second < seconds; second++) {
            clock.advanceTime(Duration.ofSeconds(1));
            partition.onPeriodicEmit(this);
        }
        return isIdle;
    }

    @Test
    void aPartitionIsIdleOnlyOnceItsBacklogIsRead() {
        partition.onEvent(Decoded.BACKLOG_BEGINS, Event.NO_TIME, this);
        assertThat(isIdleAfter(600)).isFalse();

        partition.onEvent(Decoded.BACKLOG_ENDS, Event.NO_TIME, this);
        assertThat(isIdleAfter(10)).isTrue();
    }

    @Override
    public MetricGroup getMetricGroup() {
        return new UnregisteredMetricsGroup();
    }

    @Override
    public RelativeClock getInputActivityClock() {
        return clock;
    }

    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {
        isIdle = true;
    }

    @Override
    public void markActive() {
        isIdle = false;
    }

    @Test
    void aDeviceThatIsHoursAheadAndSpeaksFirstIsNotBelieved() {
        DeviceClocks.Fast clocks = new DeviceClocks.Fast();
        long sent = 1_700_000_000_000L;
        assertThat(clocks.believed(sent + 7_200_000, sent)).isEqualTo(Event.NO_TIME);
        assertThat(LongStream.range(0, 50)
                        .map(i -> clocks.believed(sent + 7_200_000, sent))
                        .max())
                .as("unless all are")
                .hasValue(sent + 7_200_000);
    }
}
