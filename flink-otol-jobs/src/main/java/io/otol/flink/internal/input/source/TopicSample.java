package io.otol.flink.internal.input.source;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.Decoder;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.avro.AvroMessages;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * A look at a topic before a job reads it.
 *
 * @param firstSent the earliest timestamp of the sample's messages
 */
public record TopicSample(Sample sample, long firstSent) {
    private static final Duration SAMPLE_PATIENCE = Duration.ofSeconds(3);

    private record Value(byte[] bytes, IdHeaders ids, long sent) {}

    /** Whether its events have times, and all lie long before the messages' timestamps. Those then say nothing of when a label came. */
    public boolean isFedLate(Schema schema) {
        Decoder decoder = new Decoder(schema);
        byte[] anyKey = {'k'};
        return sample.records().stream()
                .flatMap(record -> decoder.decode(anyKey, record, IdHeaders.NONE, Event.NO_TIME, "", 0).stream())
                .flatMap(decoded -> Stream.ofNullable(decoded.event()))
                .mapToLong(Event::time)
                .filter(time -> time != Event.NO_TIME)
                .max()
                .stream()
                .anyMatch(latest -> latest < firstSent - TrustedTime.MOST_SKEW);
    }

    /** The oldest messages, as far as they come quickly, with Avro as JSON. It joins no group and commits nothing. */
    public static TopicSample of(
            Location.Topic topic, KafkaAccess access, boolean bounded, Schema schema, Consumer<String> notes) {
        Properties properties = access.clientProperties(
                topic,
                Map.of(
                        "isolation.level",
                        "read_committed",
                        "default.api.timeout.ms",
                        Topics.PATIENCE_MILLIS,
                        "fetch.max.wait.ms",
                        "50"));
        properties.remove("group.id");
        properties.remove("enable.auto.commit");
        List<Value> records = new ArrayList<>();
        boolean isWhole;
        try (KafkaConsumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic.name()).stream()
                    .map(info -> new TopicPartition(info.topic(), info.partition()))
                    .toList();
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            BooleanSupplier atEnd =
                    () -> ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
            Instant deadline = Instant.now().plus(SAMPLE_PATIENCE);
            while (records.size() < Sample.RECORDS
                    && !atEnd.getAsBoolean()
                    && Instant.now().isBefore(deadline)) {
                consumer.poll(Duration.ofMillis(100))
                        .forEach(record -> Optional.ofNullable(record.value())
                                .ifPresent(value -> records.add(
                                        new Value(value, IdHeaders.among(record.headers()), record.timestamp()))));
            }
            isWhole = bounded && atEnd.getAsBoolean();
        } catch (KafkaException e) {
            throw new Topics(access).explain(topic, e);
        }
        long firstSent = records.stream().mapToLong(Value::sent).min().orElse(0);
        if (schema.syntax().registry() != null) {
            return new TopicSample(
                    new Sample(asJson(records, schema.syntax().registry(), schema, notes), isWhole), firstSent);
        }
        if (records.stream().anyMatch(value -> AvroFormat.isFramed(value.bytes, value.ids))) {
            notes.accept(topic.name() + " has messages " + AvroFormat.ADVICE);
        }
        return new TopicSample(new Sample(records.stream().map(Value::bytes).toList(), isWhole), firstSent);
    }

    /** It waits for a registry that is down, since the sample settles what the options' names stand for. */
    private static List<byte[]> asJson(
            List<Value> values, RegistryAccess registry, Schema schema, Consumer<String> notes) {
        List<byte[]> records = new ArrayList<>();
        try (AvroMessages avro = new AvroMessages(registry, notes)) {
            for (Value value : values) {
                await(avro.prepare(null, value.bytes, value.ids));
                try {
                    records.add(
                            schema.syntax().format() == AvroFormat.AVRO || AvroMessages.isAvro(value.bytes, value.ids)
                                    ? avro.record(value.bytes, value.ids)
                                    : value.bytes);
                } catch (RefusedException e) {
                    // The job rejects it, with the reason.
                }
            }
        }
        return records;
    }

    /** Unlike a join, it lets the thread be interrupted while the registry is down. */
    private static void await(Future<?> schemas) {
        try {
            schemas.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted while waiting for the schema registry");
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        }
    }
}
