package io.otol.flink.internal.learn;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import io.otol.flink.testing.OptionsBuilder;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.IOUtils;
import org.apache.flink.util.OutputTag;

/** The learning operator, with its clock in the test's hand. */
final class Harness implements AutoCloseable {
    final KeyedOneInputStreamOperatorTestHarness<String, Event, Prediction> flink;

    Harness(OptionsBuilder options) throws Exception {
        this(options, null);
    }

    Harness(OptionsBuilder options, OperatorSubtaskState restored) throws Exception {
        this(options, restored, null);
    }

    /** @param cacheSize null for the heap backend; else it runs on RocksDB */
    Harness(OptionsBuilder options, OperatorSubtaskState restored, String cacheSize) throws Exception {
        flink = new KeyedOneInputStreamOperatorTestHarness<>(
                new LearnOperator(options.build()), Event::key, Types.STRING);
        if (cacheSize != null) {
            flink.setStateBackend(new EmbeddedRocksDBStateBackend());
            flink.getEnvironment().getJobConfiguration().setString(CacheBudget.SIZE.key(), cacheSize);
        }
        flink.setup(new RecordSerializer<>(Prediction.Codec.class));
        if (restored != null) {
            flink.initializeState(restored);
        }
        flink.open();
    }

    static OptionsBuilder options(String... settings) {
        LearnerSpec.Builder builder = LearnerSpec.builder();
        for (int i = 0; i < settings.length; i += 2) {
            builder.set(settings[i], settings[i + 1]);
        }
        return new OptionsBuilder(builder.build());
    }

    void send(Event... events) throws Exception {
        for (Event event : events) {
            flink.processElement(event, 0);
        }
    }

    OperatorSubtaskState savepoint() throws Exception {
        return flink.snapshotWithLocalState(1, 1, SavepointType.savepoint(SavepointFormatType.CANONICAL))
                .getJobManagerOwnedState();
    }

    void end() throws Exception {
        flink.getOperator().finish();
    }

    List<Prediction> predictions() {
        return flink.extractOutputValues();
    }

    <T> List<T> side(OutputTag<T> tag) {
        return Stream.ofNullable(flink.getSideOutput(tag))
                .flatMap(Collection::stream)
                .map(StreamRecord::getValue)
                .toList();
    }

    KeyMetrics lastMetrics() {
        return side(SideOutputs.of(Channels.METRICS)).stream()
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }

    List<String> reasons() {
        return side(SideOutputs.REJECTED).stream().map(Rejection::reason).toList();
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(flink);
    }
}
