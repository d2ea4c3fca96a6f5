package io.otol.flink.internal.input.source;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Asks the broker, on a thread of its own, which of a reader's partitions have been read to their end. Only those may be taken for
 * silent: any other waits for its turn to be fetched, or is out of reach.
 */
final class BacklogWatch {
    private static final Duration LOOK = Duration.ofMillis(500);

    /** A broker that takes longer to answer is out of reach. Until then time may go on, so this is within the usual {@code --max-delay}. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Subscription subscription;
    private final Runnable onChange;
    private final Thread thread = new Thread(this::watch, "otol-backlog-watch");
    private final Map<TopicPartition, Progress> partitions = new ConcurrentHashMap<>();
    private volatile Set<Integer> readToEnd = Set.of();

    private static final class Progress {
        /** The offset after the reader's last message. */
        final AtomicLong read;

        // At the last look.
        long lastRead = -1;
        long lastEnd = Long.MAX_VALUE;

        /** No message lies between the reader's last and this offset. */
        long emptyUpTo;

        /** The offset of a message that the reader was found to lack. */
        long unread = -1;

        Progress(AtomicLong read) {
            this.read = read;
        }
    }

    BacklogWatch(Subscription subscription, Runnable onChange) {
        this.subscription = subscription;
        this.onChange = onChange;
        thread.setDaemon(true);
    }

    /** @param read the reader keeps it at the offset after its last message */
    void add(int partition, AtomicLong read) {
        partitions.put(new TopicPartition(subscription.topic().name(), partition), new Progress(read));
        if (thread.getState() == Thread.State.NEW) {
            thread.start();
        }
    }

    /** The same object until it changes. */
    Set<Integer> readToEnd() {
        return readToEnd;
    }

    /** It waits for the thread, whose consumer needs the job's classes to close. */
    void close() throws InterruptedException {
        thread.interrupt();
        thread.join(PATIENCE.toMillis());
    }

    private void watch() {
        Properties properties = subscription
                .access()
                .clientProperties(subscription.topic(), Map.of("isolation.level", "read_committed"));
        properties.remove("group.id");
        properties.remove("enable.auto.commit");
        properties.putAll(Map.of(
                "allow.auto.create.topics",
                "false",
                "auto.offset.reset",
                "none",
                "max.partition.fetch.bytes",
                "16384",
                "fetch.max.wait.ms",
                "10"));
        while (!Thread.currentThread().isInterrupted()) {
            try {
                watchWith(new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
            } catch (KafkaException e) {
                // The reader meets the same failure, and either reports it or waits.
                partitions.values().forEach(progress -> progress.lastEnd = Long.MAX_VALUE);
                publish(Set.of());
                pause();
            }
        }
    }

    private void watchWith(KafkaConsumer<byte[], byte[]> consumer) {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                publish(look(consumer));
                pause();
            }
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    private static void pause() {
        LockSupport.parkNanos(LOOK.toNanos());
    }

    private void publish(Set<Integer> found) {
        if (!found.equals(readToEnd)) {
            readToEnd = found;
            onChange.run();
        }
    }

    /** A partition that keeps getting messages counts as read once the reader has all those of the last look. */
    private Set<Integer> look(KafkaConsumer<byte[], byte[]> consumer) {
        Map<TopicPartition, Progress> all = Map.copyOf(partitions);
        consumer.assign(all.keySet());
        Map<TopicPartition, Long> ends = consumer.endOffsets(all.keySet(), PATIENCE);
        Map<TopicPartition, Progress> stalled = new HashMap<>();
        all.forEach((partition, progress) -> {
            long read = progress.read.get();
            progress.emptyUpTo = Math.max(progress.emptyUpTo, read);
            if (read == progress.lastRead
                    && progress.unread < read
                    && progress.emptyUpTo < ends.getOrDefault(partition, 0L)) {
                stalled.put(partition, progress);
            }
            progress.lastRead = read;
        });
        if (!stalled.isEmpty()) {
            skipEmptyOffsets(consumer, stalled);
        }
        Set<Integer> found = new HashSet<>();
        all.forEach((partition, progress) -> {
            long end = ends.getOrDefault(partition, Long.MAX_VALUE);
            if (progress.emptyUpTo >= Math.min(end, progress.lastEnd)) {
                found.add(partition.partition());
            }
            progress.lastEnd = end;
        });
        return found;
    }

    /** Transactions' markers, aborted messages and compaction leave offsets at a partition's end that no reader ever sees. */
    private static void skipEmptyOffsets(
            KafkaConsumer<byte[], byte[]> consumer, Map<TopicPartition, Progress> stalled) {
        consumer.assign(stalled.keySet());
        stalled.forEach((partition, progress) -> consumer.seek(partition, progress.emptyUpTo));
        ConsumerRecords<byte[], byte[]> fetched = consumer.poll(LOOK);
        stalled.forEach((partition, progress) -> {
            if (fetched.records(partition).isEmpty()) {
                progress.emptyUpTo = consumer.position(partition, PATIENCE);
            } else {
                progress.unread = fetched.records(partition).get(0).offset();
            }
        });
    }
}
