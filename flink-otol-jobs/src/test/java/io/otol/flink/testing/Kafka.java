package io.otol.flink.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.internal.cli.local.Scratch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A test's view of a real broker. */
public record Kafka(String address, Map<String, String> login) {
    private static Kafka shared;

    /** One broker for all tests of this JVM. It keeps messages with old timestamps. */
    public static synchronized Kafka shared() throws Exception {
        if (shared == null) {
            Scratch scratch = new Scratch();
            LocalBroker broker = new LocalBroker(
                    0,
                    scratch.path(),
                    Map.of(
                            "transaction.abort.timed.out.transaction.cleanup.interval.ms",
                            "200",
                            "log.retention.ms",
                            "-1"));
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                broker.close();
                scratch.close();
            }));
            shared = new Kafka(broker.address(), Map.of());
        }
        return shared;
    }

    public String url(String topic) {
        return "kafka://" + address + "/" + topic;
    }

    /** Returns its name, which is new. */
    public String newTopic(int partitions) throws Exception {
        return newTopic("t" + UUID.randomUUID(), partitions, Map.of());
    }

    public String newTopic(String name, int partitions, Map<String, String> settings) throws Exception {
        try (Admin admin = admin()) {
            admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1).configs(settings)))
                    .all()
                    .get();
        }
        return name;
    }

    public Admin admin() {
        return Admin.create(properties());
    }

    /** The ids of the open transactions that are named after the topic. */
    public List<String> openTransactions(String topic) throws Exception {
        try (Admin admin = admin()) {
            return admin.listTransactions().all().get().stream()
                    .filter(listed -> listed.state() == TransactionState.ONGOING)
                    .map(TransactionListing::transactionalId)
                    .filter(id -> id.contains(topic))
                    .toList();
        }
    }

    public List<String> awaitOpenTransactions(String topic, int count) throws Exception {
        Otol.await(count + " open transactions", () -> openTransactions(topic).size() >= count);
        return openTransactions(topic);
    }

    /** As retention does. */
    public void deleteBefore(String topic, long offset) throws Exception {
        try (Admin admin = admin()) {
            admin.deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset)))
                    .all()
                    .get();
        }
    }

    public KafkaProducer<String, String> transactionalProducer() {
        return transactionalProducer(UUID.randomUUID().toString());
    }

    public KafkaProducer<String, String> transactionalProducer(String id) {
        Properties properties = properties();
        properties.put("transactional.id", id);
        KafkaProducer<String, String> producer =
                new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
        producer.initTransactions();
        return producer;
    }

    /** To the partition of each record's key. */
    public void send(String topic, List<String> records) throws Exception {
        sendAll(records.stream()
                .map(record -> new ProducerRecord<>(
                        topic, Otol.parse(record).path("key").asText(), record))
                .toList());
    }

    public void sendAll(List<ProducerRecord<String, String>> records) throws Exception {
        Properties properties = properties();
        properties.put("max.in.flight.requests.per.connection", "1");
        properties.put("batch.size", "200000");
        try (KafkaProducer<String, String> producer =
                new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer())) {
            for (Future<RecordMetadata> sent :
                    records.stream().map(producer::send).toList()) {
                sent.get();
            }
        }
    }

    /** To the first partition, as they are. */
    public void sendBytes(String topic, List<byte[]> values, Header... headers) throws Exception {
        try (KafkaProducer<byte[], byte[]> producer =
                new KafkaProducer<>(properties(), new ByteArraySerializer(), new ByteArraySerializer())) {
            for (Future<RecordMetadata> sent : values.stream()
                    .map(value -> producer.send(new ProducerRecord<>(topic, 0, (byte[]) null, value, List.of(headers))))
                    .toList()) {
                sent.get();
            }
        }
    }

    /** All that is committed, once that is at least so many. Each message must have its record's key. */
    public List<JsonNode> read(String topic, int atLeast) throws Exception {
        Properties properties = properties();
        properties.put("isolation.level", "read_committed");
        properties.put("max.poll.records", "100000");
        properties.put("fetch.max.wait.ms", "50");
        List<JsonNode> records = new ArrayList<>();
        try (KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                    .map(info -> new TopicPartition(topic, info.partition()))
                    .toList();
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Otol.await(atLeast + " records in " + topic, () -> {
                for (ConsumerRecord<String, String> message : consumer.poll(Duration.ofMillis(100))) {
                    JsonNode record = Otol.parse(message.value());
                    assertThat(message.key()).isEqualTo(record.path("key").asText());
                    records.add(record);
                }
                return records.size() >= atLeast
                        && consumer.endOffsets(partitions).entrySet().stream()
                                .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
            });
        }
        return records;
    }

    private Properties properties() {
        Properties properties = new Properties();
        properties.putAll(login);
        properties.put("bootstrap.servers", address);
        return properties;
    }
}
