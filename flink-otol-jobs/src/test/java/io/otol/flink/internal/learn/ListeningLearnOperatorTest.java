package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.core.Silence;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.KeyedTwoInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ListeningLearnOperatorTest {
    private static final long MINUTE = 60_000;

    private KeyedTwoInputStreamOperatorTestHarness<String, Event, Pulse, Prediction> flink;

    private void open(OptionsBuilder options, OperatorSubtaskState restored) throws Exception {
        flink = new KeyedTwoInputStreamOperatorTestHarness<>(
                new ListeningLearnOperator(options.build()), Event::key, null, Types.STRING);
        flink.setup(new RecordSerializer<>(Prediction.Codec.class));
        if (restored != null) {
            flink.initializeState(restored);
        }
        flink.open();
    }

    private static OptionsBuilder options() {
        return Harness.options("sensitivity", "medium");
    }

    @AfterEach
    void close() throws Exception {
        flink.close();
    }

    private void send(String key, long minute) throws Exception {
        flink.processElement1(Event.labelled(key, Features.of(), 1).withTime(minute * MINUTE), minute * MINUTE);
        flink.processElement2(new Pulse(List.of(minute * MINUTE), List.of(key), false), 0);
    }

    /** The key "live" sends each minute, and "other" in those that are given. */
    private void play(int from, int to, IntPredicate otherSends) throws Exception {
        for (int minute = from; minute < to; minute++) {
            send("live", minute);
            if (otherSends.test(minute)) {
                send("other", minute);
            }
            flink.processBothWatermarks(new Watermark(minute * MINUTE - 1));
        }
    }

    private List<String> alerts() {
        return Stream.ofNullable(flink.getSideOutput(SideOutputs.of(Channels.ALERTS)))
                .flatMap(Collection::stream)
                .map(StreamRecord::getValue)
                .map(each -> each.key() + " " + each.alert().state() + " "
                        + each.alert().time() / MINUTE)
                .toList();
    }

    private Gauges gauges() {
        return ((LearnOperator) flink.getOperator()).gauges;
    }

    @Test
    void aSilenceOpensAsTheWatermarkPassesAndIsCountedThroughARestore() throws Exception {
        open(options(), null);
        play(0, 104, minute -> minute < 100);
        assertThat(alerts()).isEmpty();
        play(104, 106, minute -> false);
        assertThat(alerts()).containsExactly("other open 103");
        assertThat(gauges().alerts.getCount()).isOne();
        assertThat(gauges().openAlerts).isOne();
        OperatorSubtaskState stored = flink.snapshot(1, 0);
        flink.close();

        open(options(), stored);
        assertThat(gauges().openAlerts).isOne();
        play(106, 200, minute -> minute >= 120 && minute < 150);
        assertThat(alerts()).containsExactly("other closed 120", "other open 153");
    }

    @Test
    void aKeyThatUploadsInBatchesIsNotSilentBetweenThem() throws Exception {
        open(options(), null);
        for (int minute = 0; minute < 300; minute += 15) {
            play(minute, minute + 15, each -> false);
            for (int reading = minute; reading < minute + 15; reading++) {
                send("other", reading);
            }
        }
        assertThat(alerts()).isEmpty();

        play(300, 330, minute -> false);
        assertThat(alerts()).containsExactly("other open 303");
    }

    @Test
    void aKeyThatIsForgottenClosesItsAlert() throws Exception {
        OptionsBuilder options = options();
        options.stateTtl = Duration.ofHours(1);
        open(options, null);
        play(0, 110, minute -> minute < 100);
        flink.setProcessingTime(Duration.ofHours(2).toMillis());

        assertThat(alerts()).containsExactly("other open 103", "other closed 103");
        assertThat(gauges().openAlerts).isZero();
    }

    @Test
    void aLongPauseOfAllKeysIsStillKnownAfterVeryManyShortOnes() throws Exception {
        open(options(), null);
        InputActivity activity = ((LearnOperator) flink.getOperator()).activity();
        flink.processElement2(
                new Pulse(
                        LongStream.range(0, 50_000)
                                .filter(second -> second < 100 || second >= 700)
                                .mapToObj(second -> 1000 * second)
                                .toList(),
                        List.of("a", "b"),
                        false),
                0);

        assertThat(activity.confirm(new Silence(99_000, 99_000 + 4 * MINUTE, Silence.NO_END, MINUTE, 4 * MINUTE)))
                .hasValue(700_000 + 3 * MINUTE);
        assertThat(activity.confirm(new Silence(9_000_000, 9_000_000 + 4 * MINUTE, Silence.NO_END, MINUTE, 4 * MINUTE)))
                .hasValue(9_000_000 + 4 * MINUTE);
    }

    @Test
    void pulsesThatWakeBeforeTheirEventsBlameNoKey() throws Exception {
        open(options(), null);
        play(0, 100, minute -> true);
        flink.processWatermarkStatus1(WatermarkStatus.IDLE);
        flink.processWatermarkStatus2(WatermarkStatus.IDLE);
        flink.processWatermarkStatus2(WatermarkStatus.ACTIVE);
        for (long minute = 100; minute < 110; minute++) {
            flink.processElement2(new Pulse(List.of(minute * MINUTE), List.of("live", "other"), false), 0);
        }
        flink.processWatermark2(new Watermark(109 * MINUTE));
        assertThat(alerts()).isEmpty();

        flink.processWatermarkStatus1(WatermarkStatus.ACTIVE);
        flink.processWatermark1(new Watermark(109 * MINUTE));
        assertThat(alerts()).containsExactlyInAnyOrder("live open 103", "other open 103");
    }
}
