package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsCommitter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaSinkBuilder;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Flink's Kafka sink, with its state as it is, made to lose no transaction in silence. It takes
 * each message as its key and its value.
 */
public record TopicSink<
                W,
                C,
                S extends
                        Sink<Tuple2<byte[], byte[]>> & SupportsWriterState<Tuple2<byte[], byte[]>, W>
                                & SupportsCommitter<C> & SupportsPostCommitTopology<C>>(
        S connector,
        Location.Topic topic,
        KafkaAccess access,
        @Nullable Transactions transactions)
        implements Sink<Tuple2<byte[], byte[]>>,
                SupportsWriterState<Tuple2<byte[], byte[]>, W>,
                SupportsCommitter<C>,
                SupportsPostCommitTopology<C> {

    /** The most that a default broker allows. An outage longer than this loses the transaction that was open. */
    private static final String TRANSACTION_MILLIS =
            Long.toString(Duration.ofMinutes(15).toMillis());

    private static final int BATCH_BYTES = 1 << 17;

    /** The prefix of the transactional ids in one entry of a writer's state. Only a sink gives out the serializer. */
    public static String prefixIn(byte[] writerState) {
        try {
            return SimpleVersionedSerialization.readVersionAndDeSerialize(
                            KafkaSink.<Tuple2<byte[], byte[]>>builder()
                                    .setBootstrapServers("unused")
                                    .setRecordSerializer(new Addressing("unused"))
                                    .build()
                                    .getWriterStateSerializer(),
                            writerState)
                    .getTransactionalIdPrefix();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** @param transactions null to deliver at least once */
    public static Sink<Tuple2<byte[], byte[]>> of(
            Location.Topic topic, KafkaAccess access, int messageLimit, @Nullable Transactions transactions) {
        KafkaSinkBuilder<Tuple2<byte[], byte[]>> builder = KafkaSink.<Tuple2<byte[], byte[]>>builder()
                .setKafkaProducerConfig(access.clientProperties(
                        topic,
                        Map.of(
                                "transaction.timeout.ms",
                                TRANSACTION_MILLIS,
                                // Fuller batches cost the broker less, and a transaction is not seen before its
                                // checkpoint anyway.
                                "linger.ms",
                                transactions == null ? "2" : "100",
                                "batch.size",
                                Integer.toString(Math.min(BATCH_BYTES, messageLimit)))))
                .setDeliveryGuarantee(
                        transactions == null ? DeliveryGuarantee.AT_LEAST_ONCE : DeliveryGuarantee.EXACTLY_ONCE)
                .setRecordSerializer(new Addressing(topic.name()));
        if (transactions != null) {
            builder.setTransactionalIdPrefix(transactions.prefix())
                    .setTransactionNamingStrategy(
                            transactions.pooled()
                                    ? TransactionNamingStrategy.POOLING
                                    : TransactionNamingStrategy.INCREMENTING);
        }
        return new TopicSink<>(builder.build(), topic, access, transactions);
    }

    @Override
    public SinkWriter<Tuple2<byte[], byte[]>> createWriter(WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public StatefulSinkWriter<Tuple2<byte[], byte[]>, W> restoreWriter(
            WriterInitContext context, Collection<W> restored) throws IOException {
        try {
            StatefulSinkWriter<Tuple2<byte[], byte[]>, W> writer = connector.restoreWriter(context, restored);
            return transactions != null && transactions.held() ? new HoldingWriter<W, C>(writer) : writer;
        } catch (IllegalStateException e) {
            if (String.valueOf(e.getMessage()).contains("back to INCREMENTING")) {
                throw new SuppressRestartsException(new UsageException(
                        "the stored job ran with --pool-transactions, and there is no way back from it: add it again",
                        e));
            }
            throw e;
        }
    }

    @Override
    public SimpleVersionedSerializer<W> getWriterStateSerializer() {
        return connector.getWriterStateSerializer();
    }

    @Override
    public Committer<C> createCommitter(CommitterInitContext context) throws IOException {
        Committer<C> committer = connector.createCommitter(context);
        return transactions == null
                ? committer
                : new CheckedCommitter<>(
                        committer,
                        topic,
                        new Topics(access),
                        transactions,
                        context.getRestoredCheckpointId().orElse(-1) == transactions.stop());
    }

    @Override
    public SimpleVersionedSerializer<C> getCommittableSerializer() {
        return connector.getCommittableSerializer();
    }

    @Override
    public void addPostCommitTopology(DataStream<CommittableMessage<C>> committed) {
        connector.addPostCommitTopology(committed);
    }

    /** The message gets the time of writing: an old event time would let the broker delete it at once. */
    private record Addressing(String topic)
            implements KafkaRecordSerializationSchema<Tuple2<byte[], byte[]>>, KafkaDatasetFacetProvider {
        @Override
        public ProducerRecord<byte[], byte[]> serialize(
                Tuple2<byte[], byte[]> message,
                KafkaRecordSerializationSchema.KafkaSinkContext context,
                @Nullable Long timestamp) {
            return new ProducerRecord<>(topic, message.f0, message.f1);
        }

        /** With pooled ids, the writer asks the topic which transactions are open. */
        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
        }
    }
}
