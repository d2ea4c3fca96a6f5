package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.Decoder;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.record.Event;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Decodes a topic's messages for the connector. */
final class MessageDecoding implements KafkaRecordDeserializationSchema<Decoded> {
    private static final long serialVersionUID = 1L;

    private final Schema schema;
    private transient @Nullable Decoder decoder;
    private transient int partition;
    private transient @Nullable String place;

    MessageDecoding(Schema schema) {
        this.schema = schema;
    }

    Map<String, String> sampledSpellings() {
        return schema.spellings;
    }

    /** Comes before the first message. */
    void spell(Map<String, String> spellings) {
        if (schema.naming != null) {
            schema.naming.apply(spellings, schema);
        }
        decoder = new Decoder(schema);
    }

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Decoded> out) {
        if (place == null || record.partition() != partition) {
            partition = record.partition();
            place = record.topic() + " partition " + partition + " offset ";
        }
        requireNonNull(decoder)
                .decode(
                        record.key(),
                        record.value(),
                        record.timestamp() < 0 ? Event.NO_TIME : record.timestamp(),
                        place,
                        record.offset())
                .forEach(out::collect);
    }

    @Override
    public TypeInformation<Decoded> getProducedType() {
        return TypeInformation.of(Decoded.class);
    }
}
