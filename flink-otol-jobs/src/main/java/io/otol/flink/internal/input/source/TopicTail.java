package io.otol.flink.internal.input.source;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.text.UsageException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Follows a topic's committed messages outside of Flink. It joins no group, commits nothing and creates no topic. */
public final class TopicTail implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);

    private final Location.Topic topic;
    private final KafkaAccess access;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private @Nullable Map<TopicPartition, Long> ends;

    /** @throws KafkaException here and below, if the broker cannot be used */
    public TopicTail(Location.Topic topic, KafkaAccess access) {
        this.topic = topic;
        this.access = access;
        Properties properties = access.clientProperties(
                topic,
                Map.of(
                        "default.api.timeout.ms",
                        Topics.PATIENCE_MILLIS,
                        "fetch.max.wait.ms",
                        "100",
                        "metadata.max.age.ms",
                        "5000"));
        properties.remove("group.id");
        properties.remove("enable.auto.commit");
        properties.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "allow.auto.create.topics",
                "false",
                "auto.offset.reset",
                "earliest"));
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    public boolean exists() {
        return !partitions().isEmpty();
    }

    /** @param bounded whether it ends at what is committed now */
    public void start(OffsetsInitializer start, boolean bounded) {
        List<TopicPartition> partitions = partitions();
        consumer.assign(partitions);
        ends = bounded ? consumer.endOffsets(partitions) : null;
        start.getPartitionOffsets(partitions, new Offsets()).forEach(this::seek);
    }

    private void seek(TopicPartition partition, long given) {
        long offset = given == Bookmark.COMMITTED ? committed(partition).orElse(Bookmark.EARLIEST) : given;
        if (offset == Bookmark.EARLIEST) {
            consumer.seekToBeginning(List.of(partition));
        } else if (offset == Bookmark.LATEST) {
            consumer.seekToEnd(List.of(partition));
        } else {
            consumer.seek(partition, offset);
        }
    }

    private Optional<Long> committed(TopicPartition partition) {
        String group = access.property("group.id")
                .orElseThrow(() -> new UsageException("--start committed needs a group.id in --kafka-config"));
        return new Topics(access).committed(topic, partition.partition(), group);
    }

    /** Never, unless it is bounded. */
    public boolean hasEnded() {
        return ends != null
                && ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
    }

    public List<ConsumerRecord<byte[], byte[]>> poll() {
        if (ends == null) {
            List<TopicPartition> partitions = partitions();
            if (partitions.size() > consumer.assignment().size()) {
                consumer.assign(partitions);
            }
        }
        ConsumerRecords<byte[], byte[]> polled = consumer.poll(POLL);
        if (ends != null && polled.isEmpty()) {
            // This fails if the broker has gone, where polling would go on in silence.
            consumer.endOffsets(ends.keySet());
        }
        List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
        for (TopicPartition partition : polled.partitions()) {
            long end = ends == null ? Long.MAX_VALUE : ends.getOrDefault(partition, 0L);
            polled.records(partition).stream()
                    .filter(message -> message.offset() < end)
                    .forEach(messages::add);
        }
        return messages;
    }

    private List<TopicPartition> partitions() {
        return consumer.partitionsFor(topic.name()).stream()
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList();
    }

    @Override
    public void close() {
        consumer.close();
    }

    private final class Offsets implements OffsetsInitializer.PartitionOffsetsRetriever {
        @Override
        public Map<TopicPartition, Long> committedOffsets(Collection<TopicPartition> partitions) {
            Map<TopicPartition, Long> offsets = new HashMap<>();
            partitions.forEach(partition -> committed(partition).ifPresent(offset -> offsets.put(partition, offset)));
            return offsets;
        }

        @Override
        public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions) {
            return consumer.endOffsets(partitions);
        }

        @Override
        public Map<TopicPartition, Long> beginningOffsets(Collection<TopicPartition> partitions) {
            return consumer.beginningOffsets(partitions);
        }

        @Override
        public Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(Map<TopicPartition, Long> times) {
            Map<TopicPartition, OffsetAndTimestamp> found = new HashMap<>(consumer.offsetsForTimes(times));
            found.values().removeIf(Objects::isNull);
            return found;
        }
    }
}
