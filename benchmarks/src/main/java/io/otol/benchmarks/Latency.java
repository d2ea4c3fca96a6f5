package io.otol.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** From the moment an event is due to be sent until its prediction has been read, at a steady rate. */
final class Latency {
    private static final int WARM_UP_SECONDS = 10;
    private static final int SECONDS = 20;
    private static final String ID = "\"id\":\"";

    private final Map<String, Object> server;
    private final List<String> bodies;

    Latency(String address, List<String> bodies) {
        server = Map.of(
                "bootstrap.servers", address, "batch.size", 262_144, "linger.ms", 10, "max.poll.records", 10_000);
        this.bodies = bodies;
    }

    /** Each event's milliseconds, after the warm-up. */
    double[] measure(String input, String output, double rate) {
        int total = (int) (rate * (WARM_UP_SECONDS + SECONDS));
        long start = System.nanoTime() + Duration.ofSeconds(3).toNanos();
        IntToLongFunction due = event -> start + (long) (event * 1e9 / rate);
        CompletableFuture<Void> sending =
                CompletableFuture.runAsync(() -> send(input, total, due), task -> new Thread(task).start());
        double[] millis = receive(output, total, due, sending);
        return Arrays.copyOfRange(millis, (int) (rate * WARM_UP_SECONDS), total);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // An event that is lost makes the receiver give up.
    private void send(String topic, int total, IntToLongFunction due) {
        try (KafkaProducer<byte[], byte[]> producer =
                new KafkaProducer<>(server, new ByteArraySerializer(), new ByteArraySerializer())) {
            for (int i = 0; i < total; i++) {
                if (due.applyAsLong(i) > System.nanoTime()) {
                    LockSupport.parkNanos(Math.max(1_000_000, due.applyAsLong(i) - System.nanoTime()));
                }
                String key = "k" + i % Generator.KEYS;
                producer.send(new ProducerRecord<>(
                        topic,
                        key.getBytes(UTF_8),
                        ("{\"key\":\"" + key + "\"," + ID + i + "\"," + bodies.get(i % Pool.SIZE) + "}")
                                .getBytes(UTF_8)));
            }
        }
    }

    private double[] receive(String topic, int total, IntToLongFunction due, CompletableFuture<Void> sending) {
        double[] millis = new double[total];
        try (KafkaConsumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(server, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(List.of(new TopicPartition(topic, 0), new TopicPartition(topic, 1)));
            consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
            for (int received = 0; received < total; ) {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofSeconds(30));
                if (records.isEmpty() && sending.isDone()) {
                    throw new IllegalStateException("only " + received + " of " + total + " predictions came");
                }
                long now = System.nanoTime();
                for (ConsumerRecord<byte[], byte[]> record : records) {
                    String text = new String(record.value(), UTF_8);
                    int from = text.indexOf(ID) + ID.length();
                    int event = Integer.parseInt(text, from, text.indexOf('"', from), 10);
                    millis[event] = (now - due.applyAsLong(event)) / 1e6;
                    received++;
                }
            }
        }
        return millis;
    }
}
