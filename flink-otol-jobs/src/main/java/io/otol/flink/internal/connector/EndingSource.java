package io.otol.flink.internal.connector;

import io.otol.flink.internal.decode.Decoded;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.common.TopicPartition;

/**
 * A bounded Kafka source that also ends when it is restored from a job that was endless. Flink's own gives an end only
 * to the partitions that it finds itself.
 */
record EndingSource(KafkaSource<Decoded> source, Map<TopicPartition, Long> ends)
        implements Source<Decoded, KafkaPartitionSplit, KafkaSourceEnumState> {
    @Override
    public Boundedness getBoundedness() {
        return Boundedness.BOUNDED;
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        return source.createEnumerator(context);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state) throws IOException {
        Set<TopicPartition> assigned = state.assignedSplits().stream()
                .map(KafkaPartitionSplit::getTopicPartition)
                .collect(Collectors.toSet());
        // Once restored, Flink's own tells the readers that no more will come only if it finds a new partition.
        return assigned.containsAll(ends.keySet())
                ? new NoNewSplits<>(context, state)
                : source.restoreEnumerator(context, state);
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return source.getSplitSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return source.getEnumeratorCheckpointSerializer();
    }

    @Override
    public SourceReader<Decoded, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        return new Reader(source.createReader(context), ends);
    }

    private record Reader(SourceReader<Decoded, KafkaPartitionSplit> inner, Map<TopicPartition, Long> ends)
            implements SourceReader<Decoded, KafkaPartitionSplit> {
        @Override
        public void addSplits(List<KafkaPartitionSplit> splits) {
            inner.addSplits(splits.stream().map(this::withEnd).toList());
        }

        private KafkaPartitionSplit withEnd(KafkaPartitionSplit split) {
            return split.getStoppingOffset().isPresent()
                    ? split
                    : new KafkaPartitionSplit(
                            split.getTopicPartition(),
                            split.getStartingOffset(),
                            ends.getOrDefault(split.getTopicPartition(), 0L));
        }

        @Override
        public void start() {
            inner.start();
        }

        @Override
        public InputStatus pollNext(ReaderOutput<Decoded> output) throws Exception {
            return inner.pollNext(output);
        }

        @Override
        public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
            return inner.snapshotState(checkpoint);
        }

        @Override
        public CompletableFuture<Void> isAvailable() {
            return inner.isAvailable();
        }

        @Override
        public void notifyNoMoreSplits() {
            inner.notifyNoMoreSplits();
        }

        @Override
        public void notifyCheckpointComplete(long checkpoint) throws Exception {
            inner.notifyCheckpointComplete(checkpoint);
        }

        @Override
        public void close() throws Exception {
            inner.close();
        }
    }
}
