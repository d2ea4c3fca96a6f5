package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.Decoder;
import io.otol.flink.internal.input.avro.AvroMessages;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.record.Event;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Decodes a topic's messages for the connector. One whose schema is not known yet is held, so that the task never waits. */
final class MessageDecoding implements KafkaRecordDeserializationSchema<Decoded> {
    private static final long serialVersionUID = 1L;

    private final Schema schema;
    private transient @Nullable Decoder decoder;
    private transient int partition;
    private transient @Nullable String place;
    private transient @Nullable AvroMessages avro;
    private transient @Nullable Held held;

    /** By partition, the offset after the last message that was emitted. */
    private final HashMap<Integer, AtomicLong> positions = new HashMap<>();

    private transient @Nullable AtomicLong position;

    /** The connector takes it for emitted. Its collector stays with this message as long as the connector is not polled. */
    record Held(ConsumerRecord<byte[], byte[]> message, Collector<Decoded> out, CompletableFuture<?> ready) {}

    MessageDecoding(Schema schema) {
        this.schema = schema;
    }

    Map<String, String> sampledSpellings() {
        return schema.fields().spellings().byName();
    }

    void spell(Map<String, String> spellings) {

        if (avro == null && schema.syntax().registry() != null) {
            avro = new AvroMessages(schema.syntax().registry(), Notices::give);
        }
        decoder = new Decoder(schema.with(schema.fields().spelt(spellings)), avro);
    }

    @Nullable
    Held held() {
        return held;
    }

    AtomicLong positionIn(int partition) {
        return positions.computeIfAbsent(partition, any -> new AtomicLong());
    }

    /** Emits the message that is held, if it can be by now. Returns whether none is left. */
    boolean release() {
        Held waiting = held;
        if (waiting != null && waiting.ready.isDone()) {
            held = null;
            emit(waiting.message, waiting.out);
        }
        return held == null;
    }

    void close() {
        if (avro != null) {
            avro.close();
        }
    }

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Decoded> out) {
        if (held != null) {
            throw new IllegalStateException("the connector went past a message that is held");
        }
        CompletableFuture<?> ready =
                requireNonNull(decoder).prepare(record.key(), record.value(), IdHeaders.among(record.headers()));
        if (ready == null) {
            emit(record, out);
        } else {
            held = new Held(record, out, ready);
        }
    }

    private void emit(ConsumerRecord<byte[], byte[]> record, Collector<Decoded> out) {
        if (place == null || record.partition() != partition) {
            partition = record.partition();
            place = record.topic() + " partition " + partition + " offset ";
            position = positionIn(partition);
        }
        requireNonNull(decoder)
                .decode(
                        record.key(),
                        record.value(),
                        IdHeaders.among(record.headers()),
                        record.timestamp() < 0 ? Event.NO_TIME : record.timestamp(),
                        place,
                        record.offset())
                .forEach(out::collect);
        requireNonNull(position).setRelease(record.offset() + 1);
    }

    @Override
    public TypeInformation<Decoded> getProducedType() {
        return TypeInformation.of(Decoded.class);
    }
}
