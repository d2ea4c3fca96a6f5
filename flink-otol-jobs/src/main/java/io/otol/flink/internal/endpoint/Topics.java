package io.otol.flink.internal.endpoint;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Asks a broker about its topics, with a time limit, since Kafka's clients would wait and retry in silence. */
public final class Topics {
    public static final String PATIENCE_MILLIS = "10000";
    /** That of a default producer, which a default broker's is just above. */
    private static final int USUAL_MESSAGE_LIMIT = 1 << 20;

    private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
    private static final Pattern MISSING_CLASS = Pattern.compile("Class \\S+ could not be found|No LoginModule found");

    private final KafkaAccess access;

    private interface Call<T> {
        T on(Admin admin) throws ExecutionException, InterruptedException;
    }

    public Topics(KafkaAccess access) {
        this.access = access;
    }

    /** @throws UsageException here and below, if the broker or the topic cannot be used */
    public void requireExisting(Location.Topic topic) {
        Set<String> known = ask(topic, admin -> admin.listTopics().names().get());
        if (!known.contains(topic.name())) {
            throw new UsageException("the broker at " + topic.servers() + " has no topic " + Names.quote(topic.name())
                    + (known.isEmpty()
                            ? ""
                            : "; the nearest are " + Names.list(Names.nearest(topic.name(), known), 3)));
        }
    }

    /** @param partitions empty for the broker's default */
    public void createIfMissing(Location.Topic topic, Optional<Integer> partitions) {
        ask(topic, admin -> {
            if (!admin.listTopics().names().get().contains(topic.name())) {
                try {
                    admin.createTopics(List.of(new NewTopic(topic.name(), partitions, Optional.empty())))
                            .all()
                            .get();
                } catch (ExecutionException e) {
                    if (!(e.getCause() instanceof TopicExistsException)) {
                        throw e;
                    }
                }
            }
            return topic;
        });
    }

    /** A writer that reuses transactional ids asks the topic which of them are open. */
    public void requireProducersVisible(Location.Topic topic) {
        boolean isRefused = ask(topic, admin -> {
            try {
                admin.describeProducers(List.of(new TopicPartition(topic.name(), 0)))
                        .all()
                        .get();
                return false;
            } catch (ExecutionException e) {
                // A topic that was just made may have no leader yet, which the job itself waits for.
                return e.getCause() instanceof TopicAuthorizationException;
            }
        });
        if (isRefused) {
            throw new UsageException("--pool-transactions needs the right READ on topic " + Names.quote(topic.name())
                    + ", to see its open transactions");
        }
    }

    /**
     * What a topic holds now, by partition.
     *
     * @param id another one once the topic has been deleted and made again; empty if the broker has none
     */
    public record Extent(String id, Map<Integer, Long> firsts, Map<Integer, Long> ends) {}

    public Extent extent(Location.Topic topic) {
        return ask(topic, admin -> {
            TopicDescription found = requireNonNull(admin.describeTopics(List.of(topic.name()))
                    .allTopicNames()
                    .get()
                    .get(topic.name()));
            return new Extent(
                    found.topicId() == null || found.topicId().equals(Uuid.ZERO_UUID)
                            ? ""
                            : found.topicId().toString(),
                    offsets(admin, found, OffsetSpec.earliest()),
                    offsets(admin, found, OffsetSpec.latest()));
        });
    }

    private static Map<Integer, Long> offsets(Admin admin, TopicDescription topic, OffsetSpec which)
            throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
        topic.partitions()
                .forEach(partition -> asked.put(new TopicPartition(topic.name(), partition.partition()), which));
        Map<Integer, Long> offsets = new HashMap<>();
        admin.listOffsets(asked)
                .all()
                .get()
                .forEach((partition, found) -> offsets.put(partition.partition(), found.offset()));
        return offsets;
    }

    public Optional<Long> committed(Location.Topic topic, int partition, String group) {
        return ask(
                topic,
                admin -> Optional.ofNullable(admin.listConsumerGroupOffsets(group)
                                .partitionsToOffsetAndMetadata()
                                .get()
                                .get(new TopicPartition(topic.name(), partition)))
                        .map(OffsetAndMetadata::offset));
    }

    public void commit(Location.Topic topic, String group, Map<Integer, Long> offsets) {
        Map<TopicPartition, OffsetAndMetadata> all = new HashMap<>();
        offsets.forEach((partition, offset) ->
                all.put(new TopicPartition(topic.name(), partition), new OffsetAndMetadata(offset)));
        ask(topic, admin -> {
            admin.alterConsumerGroupOffsets(group, all).all().get();
            return topic;
        });
    }

    /** What the broker's last word on a transactional id says of one transaction. */
    public enum Fate {
        COMMITTED,
        /** A later transaction has taken the id. */
        ID_REUSED,
        /** It was aborted, or nothing can be told. */
        UNCONFIRMED
    }

    public Fate fateOf(Location.Topic topic, String transactionalId, long producerId, int epoch) {
        TransactionDescription last = ask(
                topic,
                admin -> admin.describeTransactions(List.of(transactionalId))
                        .description(transactionalId)
                        .get());
        // Since Kafka 4 a commit raises the epoch by one, as an abort does. A later transaction raises it further.
        int since = last.producerId() == producerId ? last.producerEpoch() - epoch : 0;
        if (since != 1) {
            return since > 1 ? Fate.ID_REUSED : Fate.UNCONFIRMED;
        }
        return switch (last.state()) {
            case COMPLETE_COMMIT, PREPARE_COMMIT -> Fate.COMMITTED;
            case ONGOING, EMPTY -> Fate.ID_REUSED;
            default -> Fate.UNCONFIRMED;
        };
    }

    /** The bytes of the largest message that both the producer and the topic take. */
    public int messageLimit(Location.Topic topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
        int ofTopic = ask(topic, admin -> {
            try {
                return Integer.parseInt(requireNonNull(admin.describeConfigs(List.of(resource))
                                .all()
                                .get()
                                .get(resource))
                        .get("max.message.bytes")
                        .value());
            } catch (ExecutionException notAllowedOrJustMade) {
                return USUAL_MESSAGE_LIMIT;
            }
        });
        return Math.min(
                ofTopic,
                access.property("max.request.size")
                        .map(String::strip)
                        .filter(text -> text.matches("\\d{1,9}"))
                        .map(Integer::parseInt)
                        .orElse(USUAL_MESSAGE_LIMIT));
    }

    private <T> T ask(Location.Topic topic, Call<T> call) {
        Properties properties = access.clientProperties(topic, Map.of("default.api.timeout.ms", PATIENCE_MILLIS));
        properties.setProperty("request.timeout.ms", properties.getProperty("default.api.timeout.ms"));
        try (Admin admin = Admin.create(properties)) {
            return call.on(admin);
        } catch (KafkaException | ExecutionException | InterruptedException | LinkageError e) {
            throw explain(topic, e);
        }
    }

    /** Without the cause, whose message may quote a secret. */
    public UsageException explain(Location.Topic topic, Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
            return new UsageException(
                    "no Kafka broker answers at " + topic.servers() + "; if it wants SASL or TLS, pass --kafka-config");
        }
        return new UsageException("cannot use topic " + Names.quote(topic.name()) + " at " + topic.servers() + ": "
                + reason(cause, String.valueOf(cause.getMessage())));
    }

    private String reason(Throwable cause, String message) {
        if (message.contains(ALLOWED_URLS)) {
            return "Kafka asks only token endpoints that the JVM allows: add -D" + ALLOWED_URLS
                    + "=URL to OTOL_JAVA_OPTS, or on a cluster to env.java.opts.all";
        }
        boolean lacksClass = cause instanceof ClassNotFoundException
                || cause instanceof LinkageError
                || MISSING_CLASS.matcher(message).find();
        return lacksClass
                ? "a class is missing (" + access.scrub(message)
                        + "). Name a login plug-in's jar in OTOL_CLASSPATH; on a cluster, give it to flink run -C or put it in usrlib, not in lib"
                : access.scrub(message);
    }
}
