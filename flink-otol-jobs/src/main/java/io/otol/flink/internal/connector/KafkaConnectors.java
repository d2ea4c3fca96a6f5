package io.otol.flink.internal.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.decode.Decoded;
import io.otol.flink.internal.decode.Decoder;
import io.otol.flink.internal.decode.Schema;
import io.otol.flink.internal.encode.JsonLine;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Flink's Kafka source and sink, set up to work with a default broker. */
public final class KafkaConnectors {
    /** The most that a default broker allows. An outage longer than this loses the transaction that was open. */
    private static final String TRANSACTION_MILLIS =
            Long.toString(Duration.ofMinutes(15).toMillis());

    private KafkaConnectors() {}

    public static Source<Decoded, ?, ?> source(
            Location.Topic topic,
            Schema schema,
            KafkaAccess access,
            String group,
            OffsetsInitializer start,
            boolean bounded) {
        KafkaSourceBuilder<Decoded> builder = KafkaSource.<Decoded>builder()
                .setProperties(access.clientProperties(topic, Map.of("isolation.level", "read_committed")))
                .setTopics(topic.name())
                .setGroupId(group)
                .setClientIdPrefix(group + "-" + topic.name())
                .setStartingOffsets(start)
                .setDeserializer(new Decoding(schema));
        return bounded
                ? new EndingSource(
                        builder.setBounded(OffsetsInitializer.latest()).build(), new Topics(access).ends(topic))
                : builder.build();
    }

    /** @param transactionPrefix no other sink on the cluster may have it */
    public static <T> KafkaSink<T> sink(
            Location.Topic topic,
            KafkaAccess access,
            DeliveryGuarantee delivery,
            String transactionPrefix,
            KeySelector<T, String> key,
            JsonLine.Fields<T> fields) {
        return KafkaSink.<T>builder()
                .setKafkaProducerConfig(access.clientProperties(
                        topic, Map.of("transaction.timeout.ms", TRANSACTION_MILLIS, "batch.size", "131072")))
                .setDeliveryGuarantee(delivery)
                .setTransactionalIdPrefix(transactionPrefix)
                .setRecordSerializer(new Encoding<>(topic.name(), key, fields))
                .build();
    }

    private static final class Decoding implements KafkaRecordDeserializationSchema<Decoded> {
        private static final long serialVersionUID = 1L;

        private final Schema schema;
        private transient @Nullable Decoder decoder;
        private transient int partition;
        private transient @Nullable String place;

        Decoding(Schema schema) {
            this.schema = schema;
        }

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Decoded> out) {
            decoder = decoder == null ? new Decoder(schema) : decoder;
            if (place == null || record.partition() != partition) {
                partition = record.partition();
                place = record.topic() + " partition " + partition + " offset ";
            }
            out.collect(decoder.decode(
                    record.key(),
                    record.value(),
                    record.timestamp() < 0 ? Event.NO_TIME : record.timestamp(),
                    place,
                    record.offset()));
        }

        @Override
        public TypeInformation<Decoded> getProducedType() {
            return TypeInformation.of(Decoded.class);
        }
    }

    /** The message gets the time of writing: an old event time would let the broker delete it at once. */
    private static final class Encoding<T> implements KafkaRecordSerializationSchema<T> {
        private static final long serialVersionUID = 1L;

        private final String topic;
        private final KeySelector<T, String> key;
        private final JsonLine.Fields<T> fields;
        private transient @Nullable JsonLine line;

        Encoding(String topic, KeySelector<T, String> key, JsonLine.Fields<T> fields) {
            this.topic = topic;
            this.key = key;
            this.fields = fields;
        }

        @Override
        public ProducerRecord<byte[], byte[]> serialize(T value, KafkaSinkContext context, @Nullable Long timestamp) {
            line = line == null ? new JsonLine() : line;
            try {
                return new ProducerRecord<>(topic, key.getKey(value).getBytes(UTF_8), line.of(value, fields));
            } catch (Exception e) {
                throw new IllegalStateException("cannot write a record for " + topic, e);
            }
        }
    }
}
