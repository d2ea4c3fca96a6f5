package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WildTimeTest {
    private static final long NOW = Instant.parse("2026-06-01T00:00:00Z").toEpochMilli();
    private static final long PAST = Instant.parse("2016-06-01T00:00:00Z").toEpochMilli();
    private static final long FUTURE = Instant.parse("2096-06-01T00:00:00Z").toEpochMilli();
    private static final long DAY = Duration.ofDays(1).toMillis();

    private final OptionsBuilder options = Harness.options();
    private KeyedOneInputStreamOperatorTestHarness<String, Event, Event> sorter;

    @BeforeEach
    void open() throws Exception {
        options.endless = true;
        sorter =
                new KeyedOneInputStreamOperatorTestHarness<>(new TimeSorter(options.build()), Event::key, Types.STRING);
        sorter.setup(new RecordSerializer<>(EventCodec.class));
        sorter.open();
        sorter.setProcessingTime(NOW);
    }

    @AfterEach
    void close() throws Exception {
        sorter.close();
    }

    private void send(long... times) throws Exception {
        for (long time : times) {
            sorter.processElement(Event.labelled("k", Features.of(1), 1).withTime(time), time);
        }
    }

    private List<String> reasons() {
        return Stream.ofNullable(sorter.getSideOutput(SideOutputs.REJECTED))
                .flatMap(Collection::stream)
                .map(record -> record.getValue().reason())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, 1, false", "5, 1, false", "5, 2, false", "0, 1, true", "0, 20, true", "5, 20, true"})
    void aKeyOutlivesWildTimesEvenIfTheWatermarkFellForThem(int before, int wild, boolean inTheFuture)
            throws Exception {
        sorter.processWatermark(FUTURE + DAY);
        send(LongStream.range(0, before).map(i -> PAST + i).toArray());
        send(LongStream.range(0, wild)
                .map(i -> (inTheFuture ? FUTURE : PAST + 400 * DAY) + i)
                .toArray());
        send(PAST + 10, PAST + 11, PAST + 12, PAST + 9);

        assertThat(sorter.extractOutputValues()).hasSize(before + wild + 3);
        assertThat(reasons()).singleElement().asString().startsWith("late").contains("3 ms later");
    }

    @Test
    void onABusyStreamATimeInTheFarFutureIsRejectedAndLeavesNoState() throws Exception {
        send(PAST, PAST + 1, FUTURE, PAST + 2);
        sorter.processWatermark(PAST + 2);
        sorter.setProcessingTime(NOW + 6000);

        assertThat(sorter.extractOutputValues()).hasSize(3);
        assertThat(reasons()).singleElement().asString().contains("2096");
        assertThat(sorter.numEventTimeTimers()).isZero();
    }

    @Test
    void aStreamThatPlaysInTheFutureIsNotWild() throws Exception {
        send(LongStream.range(0, 10).map(month -> FUTURE + 30 * DAY * month).toArray());
        sorter.setProcessingTime(NOW + 6000);
        sorter.processWatermark(Long.MAX_VALUE);

        assertThat(sorter.extractOutputValues()).hasSize(10);
    }

    @Test
    void aRealGapIsBelievedOnceItIsBorneOut() throws Exception {
        sorter.processWatermark(NOW);
        send(PAST, PAST + 1, PAST + 90 * DAY, PAST + 90 * DAY + 1, PAST + 90 * DAY + 2, PAST + DAY);

        assertThat(reasons()).singleElement().asString().startsWith("late");
    }

    @Test
    void anEventThatWaitsWithAWildTimeDoesNotKeepOthersFromTimingOut() throws Exception {
        options.waitsForLabels = true;
        options.ordersByTime = true;
        options.maxPending = 5;
        try (Harness learner = new Harness(options)) {
            learner.send(Event.unlabelled("k", Features.of(1)).withId("wild").withTime(FUTURE));
            for (int day = 0; day < 20; day++) {
                learner.send(
                        Event.unlabelled("k", Features.of(1)).withId("e" + day).withTime(PAST + day * DAY));
            }

            assertThat(learner.predictions()).hasSize(21);
        }
    }
}
