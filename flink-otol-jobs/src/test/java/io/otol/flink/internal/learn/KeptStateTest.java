package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

class KeptStateTest {
    private static final Event PLAIN = Event.labelled("k", Features.of(1), 2).withTime(5);
    private static final Map<String, String> KEPT = Collections.singletonMap("note", null);

    @Test
    void anEventsBytesHoldWhatItKeepsAndNothingElseChanges() throws IOException {
        RecordSerializer<Event> serializer = new RecordSerializer<>(EventCodec.class);
        byte[] plain = InstantiationUtil.serializeToByteArray(serializer, PLAIN);
        byte[] keeping = InstantiationUtil.serializeToByteArray(
                serializer, PLAIN.withKept(KEPT).withKey("k"));

        assertThat(keeping).endsWith(plain);
        assertThat(InstantiationUtil.deserializeFromByteArray(serializer, keeping)
                        .kept())
                .isEqualTo(KEPT);
        assertThat(InstantiationUtil.deserializeFromByteArray(serializer, plain).kept())
                .isEmpty();
    }

    @Test
    void anEventThatWaitsForItsTurnKeepsItsFieldsThroughACheckpoint() throws Exception {
        OptionsBuilder options = Harness.options();
        options.ordersByTime = true;
        OperatorSubtaskState state;
        try (var before = new KeyedOneInputStreamOperatorTestHarness<String, Event, Event>(
                new TimeSorter(options.build()), Event::key, Types.STRING)) {
            before.setup(new RecordSerializer<>(EventCodec.class));
            before.open();
            before.processElement(PLAIN.withKept(KEPT), 5);
            state = before.snapshot(1, 1);
            assertThat(before.extractOutputValues()).isEmpty();
        }
        try (var after = new KeyedOneInputStreamOperatorTestHarness<String, Event, Event>(
                new TimeSorter(options.build()), Event::key, Types.STRING)) {
            after.setup(new RecordSerializer<>(EventCodec.class));
            after.initializeState(state);
            after.open();
            after.processWatermark(Long.MAX_VALUE);
            assertThat(after.extractOutputValues()).extracting(Event::kept).containsExactly(KEPT);
        }
    }

    @Test
    void aPredictionOfOneOfManyClassesKeepsThemToo() throws Exception {
        try (Harness harness = new Harness(Harness.options("task", "multiclass"))) {
            harness.send(Event.labelled("k", Features.of(1), "red").withKept(KEPT));
            assertThat(harness.predictions()).extracting(Prediction::kept).containsExactly(KEPT);
        }
    }
}
