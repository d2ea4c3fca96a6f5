package io.otol.flink.internal.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.output.sink.WriteFailures;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends messages to a topic or a file. One key's share a partition, and all that have none share the first. */
public final class Feeder implements Closeable {
    private final Location to;
    private final Topics topics;
    private final @Nullable KafkaProducer<byte[], byte[]> producer;
    private final OutputStream lines;
    private volatile @Nullable Exception failure;

    /** A topic that is missing is created, with so many partitions or else the broker's default. */
    public Feeder(Location to, KafkaAccess access, Optional<Integer> partitions) throws IOException {
        this.to = to;
        topics = new Topics(access);
        if (to instanceof Location.Topic topic) {
            topics.createIfMissing(topic, partitions);
            producer = new KafkaProducer<>(
                    access.clientProperties(
                            topic,
                            Map.of(
                                    "batch.size",
                                    "131072",
                                    "max.block.ms",
                                    "20000",
                                    "request.timeout.ms",
                                    "10000",
                                    "delivery.timeout.ms",
                                    "25000",
                                    "max.in.flight.requests.per.connection",
                                    "1")),
                    new ByteArraySerializer(),
                    new ByteArraySerializer());
            lines = OutputStream.nullOutputStream();
        } else {
            producer = null;
            if (to instanceof Location.File file) {
                Files.createDirectories(file.path().getParent());
            }
            lines = new BufferedOutputStream(
                    to instanceof Location.File file ? Files.newOutputStream(file.path()) : System.out, 1 << 16);
        }
    }

    /** Throws if this message or an earlier one could not be sent. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the failure.
    public void send(Message message) throws IOException {
        check();
        if (producer == null) {
            lines.write(message.value());
            lines.write('\n');
            return;
        }
        String key = message.key();
        producer.send(
                new ProducerRecord<>(
                        to.name(), key == null ? 0 : null, key == null ? null : key.getBytes(UTF_8), message.value()),
                (sent, error) -> {
                    if (error != null) {
                        failure = error;
                    }
                });
    }

    /** Kafka's producer needs no such push. */
    public void flushLines() throws IOException {
        lines.flush();
    }

    @Override
    public void close() throws IOException {
        if (producer != null) {
            producer.close();
        }
        lines.flush();
        if (to instanceof Location.File) {
            lines.close();
        }
        check();
    }

    private void check() throws IOException {
        Exception known = failure;
        if (known != null && to instanceof Location.Topic topic) {
            throw topics.explain(topic, known);
        }
        if (to instanceof Location.Standard) {
            WriteFailures.checkStandardOutput();
        }
    }
}
