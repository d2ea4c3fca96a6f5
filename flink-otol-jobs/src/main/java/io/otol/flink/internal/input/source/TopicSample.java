package io.otol.flink.internal.input.source;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.schema.Sample;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Looks at a topic before a job reads it. */
public final class TopicSample {
    private static final Duration SAMPLE_PATIENCE = Duration.ofSeconds(3);

    private TopicSample() {}

    /** The oldest messages, as far as they come quickly. It joins no group and commits nothing. */
    public static Sample of(Location.Topic topic, KafkaAccess access, boolean bounded) {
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
        List<byte[]> records = new ArrayList<>();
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
                        .forEach(record -> Optional.ofNullable(record.value()).ifPresent(records::add));
            }
            return new Sample(records, bounded && atEnd.getAsBoolean());
        } catch (KafkaException e) {
            throw new Topics(access).explain(topic, e);
        }
    }
}
