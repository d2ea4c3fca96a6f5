package io.otol.flink.internal.input.source;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.schema.Schema;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.common.TopicPartition;

/** Flink's Kafka source, made to resume exactly where it stood, or else to say why it cannot. */
public final class TopicSource implements Source<Decoded, KafkaPartitionSplit, TopicState> {
    private static final long serialVersionUID = 1L;

    private final Subscription subscription;
    private final MessageDecoding decoding;
    private final KafkaSource<Decoded> connector;

    private final boolean watchesBacklogs;

    /**
     * @param watchesBacklogs whether its watermarks are to know which partitions have been read to their end
     * @param acceptsLoss whether it goes on with what is left when messages that it has not read are gone
     */
    public TopicSource(
            Location.Topic topic,
            Schema schema,
            KafkaAccess access,
            String group,
            OffsetsInitializer start,
            boolean bounded,
            boolean watchesBacklogs,
            boolean acceptsLoss) {
        this.watchesBacklogs = watchesBacklogs;
        subscription = new Subscription(
                topic, access, group, bounded ? new Topics(access).extent(topic).ends() : null, acceptsLoss);
        decoding = new MessageDecoding(schema);
        KafkaSourceBuilder<Decoded> builder = KafkaSource.<Decoded>builder()
                .setProperties(access.withDefaults(Discovery.SETTINGS)
                        .clientProperties(topic, Map.of("isolation.level", "read_committed")))
                .setTopics(topic.name())
                .setGroupId(group)
                .setClientIdPrefix(group + "-" + topic.name())
                .setStartingOffsets(new NeverReset(start))
                .setDeserializer(decoding);
        connector = (bounded ? builder.setBounded(OffsetsInitializer.latest()) : builder).build();
    }

    @Override
    public Boundedness getBoundedness() {
        return connector.getBoundedness();
    }

    @Override
    public SourceReader<Decoded, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        return new TopicReader(connector.createReader(context), context, subscription, decoding, watchesBacklogs);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, TopicState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        return new TopicEnumerator(
                connector.createEnumerator(new Discovery(context)),
                context,
                subscription,
                decoding.sampledSpellings(),
                null);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, TopicState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, TopicState state) throws IOException {
        return new TopicEnumerator(
                connector.restoreEnumerator(new Discovery(context), state.connector()),
                context,
                subscription,
                decoding.sampledSpellings(),
                state);
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return new Bookmark.SplitSerializer(connector.getSplitSerializer());
    }

    @Override
    public SimpleVersionedSerializer<TopicState> getEnumeratorCheckpointSerializer() {
        return new TopicState.Serializer(connector.getEnumeratorCheckpointSerializer());
    }

    /** An offset that goes while the job runs then fails the reader, and its restart names the gap. */
    private record NeverReset(OffsetsInitializer start) implements OffsetsInitializer {
        @Override
        public Map<TopicPartition, Long> getPartitionOffsets(
                Collection<TopicPartition> partitions, OffsetsInitializer.PartitionOffsetsRetriever retriever) {
            return start.getPartitionOffsets(partitions, retriever);
        }

        @Override
        @SuppressWarnings("deprecation") // The connector still asks for this type.
        public org.apache.kafka.clients.consumer.OffsetResetStrategy getAutoOffsetResetStrategy() {
            return org.apache.kafka.clients.consumer.OffsetResetStrategy.NONE;
        }
    }
}
