package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.ReleasedTopics;
import io.otol.flink.testing.Streams;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Transactions, and records that are too large for a message. */
@Timeout(120)
class TopicOutputTest {
    private static final Path RELEASED = ReleasedJobsTest.VERSION_1;

    private static Kafka kafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBroker() throws Exception {
        kafka = Kafka.shared();
    }

    /** This broker has never heard of the savepoint's transaction, just as one that has let its id expire. */
    @Test
    void aReleasedSavepointWhoseTransactionIsForgottenResumesAndSaysSo() throws Exception {
        String input = ReleasedTopics.events();

        Otol.Result result = Otol.run(
                "run --bounded --metrics",
                folder.resolve("m"),
                ReleasedJobsTest.STRICTLY,
                "--from-savepoint",
                RELEASED.resolve("kafka/savepoint"),
                "--input",
                kafka.url(input),
                "--predictions",
                kafka.url("released-predictions"),
                "--label-timeout 36500d");

        assertThat(result.succeeded().err())
                .contains(
                        "has forgotten the stored job's last transaction",
                        "stopped with a savepoint",
                        "100 events predicted");
        assertThat(kafka.read("released-predictions", 30))
                .extracting(record -> record.get("id").asText())
                .isEqualTo(IntStream.range(70, 100).mapToObj(i -> "e" + i).toList());
    }

    @Test
    void aReleasedSavepointInWhichOneInputHadEndedRestores() throws Exception {
        String labels = kafka.newTopic("released-labels", 1, Map.of());
        kafka.send(
                labels,
                Files.readAllLines(RELEASED.resolve("jobs/numbers-before.jsonl")).stream()
                        .filter(line -> !line.contains("\"x\""))
                        .toList());

        Otol.Result result = Otol.run(
                "run --bounded --predictions /dev/null --metrics",
                folder.resolve("m"),
                ReleasedJobsTest.STRICTLY,
                "--from-savepoint",
                RELEASED.resolve("file-ended/savepoint"),
                "--input",
                RELEASED.resolve("jobs/numbers-after.jsonl"),
                "--labels",
                kafka.url(labels));

        assertThat(result.succeeded().err()).contains("70 events predicted and 64 learned");
    }

    @Test
    void pooledTransactionsReuseTheirIdsAndCannotBeLeft() throws Exception {
        String input = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        String job = "run --checkpoint-interval 50ms --input " + kafka.url(input) + " --predictions "
                + kafka.url(output) + " --checkpoint-dir " + folder;
        int checkpoints = 8;
        try (Otol.Background pooled = new Otol.Background(job, "--pool-transactions")) {
            for (int i = 1; i <= checkpoints; i++) {
                kafka.send(input, Streams.labelled(1, 1));
                assertThat(kafka.read(output, i)).hasSize(i);
            }
            pooled.stop().succeeded();
        }

        try (Admin admin = kafka.admin()) {
            assertThat(admin.listTransactions().all().get())
                    .filteredOn(listed -> listed.transactionalId().contains(output))
                    .hasSizeBetween(1, checkpoints / 2);
        }
        Otol.Result back = Otol.run(job);
        assertThat(back.status()).isEqualTo(2);
        assertThat(back.err()).contains("--pool-transactions", "no way back");
    }

    @Test
    void aModelAboveTheMessageLimitIsSplitAndJoinedAgain() throws Exception {
        Random random = new Random(1);
        List<String> lines = IntStream.range(0, 8)
                .mapToObj(i ->
                        "{\"x\":" + Arrays.toString(random.ints(2000, 0, 99).toArray()) + ",\"y\":" + i % 3 + "}")
                .toList();
        String models = kafka.newTopic("t" + UUID.randomUUID(), 1, Map.of("max.message.bytes", "100000"));
        Otol.run(
                        "run --input",
                        Files.write(folder.resolve("first"), lines.subList(0, 6)),
                        "--models",
                        kafka.url(models))
                .succeeded();
        List<String> parts =
                kafka.read(models, 2).stream().map(JsonNode::toString).toList();
        Path rest = Files.write(folder.resolve("rest"), lines.subList(6, 8));

        assertThat(Otol.run("run --input", rest, "--warm-start", Files.write(folder.resolve("parts"), parts))
                        .records())
                .isEqualTo(Otol.run("run --input", Files.write(folder.resolve("all"), lines))
                        .records()
                        .subList(6, 8));
        assertThat(Otol.run(
                                "run --input",
                                rest,
                                "--warm-start",
                                Files.write(folder.resolve("parts"), parts.subList(1, parts.size())))
                        .err())
                .contains("of its " + parts.size() + " parts");
    }

    @Test
    void anyOtherRecordThatIsTooLargeIsRejectedAndTheRestGoOn() throws Exception {
        Map<String, String> small = Map.of("max.message.bytes", "800");
        String output = kafka.newTopic("small-predictions", 1, small);
        String rejected = kafka.newTopic("small-rejected", 1, small);
        List<String> lines = new ArrayList<>(Streams.labelled(50, 1));
        lines.set(20, lines.get(20).replace("{", "{\"id\":\"" + "i".repeat(1000) + "\","));

        Otol.run(
                        "run --delivery at-least-once --input",
                        Files.write(folder.resolve("in"), lines),
                        "--predictions",
                        kafka.url(output),
                        "--rejected",
                        kafka.url(rejected))
                .succeeded();

        assertThat(kafka.read(output, 49)).hasSize(49);
        assertThat(kafka.read(rejected, 1))
                .singleElement()
                .asString()
                .contains("--predictions is too large for a message", "\"truncated\":true");
    }

    @Test
    void everyOperatorHasAUid() throws Exception {
        String events = kafka.newTopic(1);
        kafka.send(events, Streams.labelled(3, 1));

        assertThat(Otol.run(
                                "run -D pipeline.auto-generate-uids=false --bounded --order time --input",
                                kafka.url(events),
                                "--labels",
                                kafka.url(kafka.newTopic(1)),
                                "--metrics",
                                kafka.url(kafka.newTopic(1)))
                        .records())
                .hasSize(3);
    }

    @Test
    void pooledTransactionsNeedTheRightToRead() throws Exception {
        try (LocalBroker broker = new LocalBroker(
                        0,
                        folder.resolve("guarded"),
                        Map.of(
                                "authorizer.class.name",
                                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                                "allow.everyone.if.no.acl.found",
                                "true"));
                Admin admin = new Kafka(broker.address(), Map.of()).admin()) {
            Function<AclOperation, AclBinding> right = operation -> new AclBinding(
                    new ResourcePattern(ResourceType.TOPIC, "out", PatternType.LITERAL),
                    new AccessControlEntry("User:ANONYMOUS", "*", operation, AclPermissionType.ALLOW));
            new Kafka(broker.address(), Map.of()).newTopic("out", 1, Map.of());
            admin.createAcls(List.of(right.apply(AclOperation.WRITE), right.apply(AclOperation.DESCRIBE)))
                    .all()
                    .get();
            String job = "run --pool-transactions --input " + Files.write(folder.resolve("in"), Streams.labelled(5, 1))
                    + " --predictions " + broker.topic("out");
            Otol.await(
                    "the rights",
                    () -> admin.describeAcls(AclBindingFilter.ANY)
                                    .values()
                                    .get()
                                    .size()
                            == 2);

            Otol.Result refused = Otol.run(job);
            assertThat(refused.err()).contains("needs the right READ on topic 'out'");
            assertThat(refused.status()).isEqualTo(2);

            admin.createAcls(List.of(right.apply(AclOperation.READ))).all().get();
            Otol.await(
                    "the right to read",
                    () -> admin.describeAcls(AclBindingFilter.ANY)
                                    .values()
                                    .get()
                                    .size()
                            == 3);
            Otol.run(job).succeeded();
        }
    }
}
