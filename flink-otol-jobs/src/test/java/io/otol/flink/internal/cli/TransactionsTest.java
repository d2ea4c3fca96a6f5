package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Fifo;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.FileInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No record is lost or doubled in a topic, whatever happens to its transaction. */
@Timeout(120)
@Execution(ExecutionMode.CONCURRENT) // Its tests mostly wait.
class TransactionsTest {
    private static Kafka kafka;

    @TempDir
    Path folder;

    private String input;
    private String output;

    @BeforeAll
    static void startBroker() throws Exception {
        kafka = Kafka.shared();
    }

    @BeforeEach
    void makeTopics() throws Exception {
        input = kafka.newTopic(1);
        output = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(1, 1));
    }

    /** It takes no checkpoint by itself, so its transaction stays open until it is stopped. */
    private String job(Object state) {
        return "run --checkpoint-interval 10m --input " + kafka.url(input) + " --predictions " + kafka.url(output)
                + " --checkpoint-dir " + state;
    }

    /** Returns the id of its transaction. */
    private String runAndStop(String job, String topic) throws Exception {
        try (Otol.Background run = new Otol.Background(job)) {
            String id = kafka.awaitOpenTransactions(topic, 1).get(0);
            assertThat(run.stop().succeeded().err()).doesNotContain("may have been lost");
            return id;
        }
    }

    private static String prefix(String id) {
        return id.replaceFirst("-\\d+-\\d+$", "");
    }

    private void fence(String id) throws Exception {
        try (Admin admin = kafka.admin()) {
            admin.fenceProducers(List.of(id)).all().get();
        }
    }

    @Test
    void twoJobsOnTheSameTopicsBothKeepTheirOutput() throws Exception {
        try (Otol.Background first = new Otol.Background(job("none"))) {
            kafka.awaitOpenTransactions(output, 1);
            Otol.run(job("none"), "--bounded").succeeded();
            first.stop().succeeded();
        }
        assertThat(kafka.read(output, 1)).hasSize(2);
    }

    @Test
    void aRestoredJobKeepsItsIdsUnlessItHasAnotherGroup() throws Exception {
        String first = prefix(runAndStop(job(folder), output));
        kafka.send(input, Streams.labelled(1, 1));
        assertThat(prefix(runAndStop(job(folder), output))).isEqualTo(first).startsWith("otol-" + input);
        kafka.send(input, Streams.labelled(1, 1));
        assertThat(runAndStop(job(folder) + " --group other", output)).startsWith("other-");
        assertThat(kafka.read(output, 3)).hasSize(3);
    }

    @Test
    void aJobOfFormatThreeKeepsItsOffsetsAndItsIds() throws Exception {
        kafka.send(
                kafka.newTopic("stored-events", 1, Map.of()),
                List.of("{\"key\":\"k0\",\"x\":{\"a\":1,\"b\":2},\"y\":1}"));
        String job = "run --checkpoint-dir none --checkpoint-interval 10m --label-timeout 36500d --input "
                + kafka.url("stored-events") + " --predictions " + kafka.url("stored-predictions") + " "
                + ReleasedJobsTest.STRICTLY + " --from-savepoint "
                + ReleasedJobsTest.VERSION_3.resolve("kafka/savepoint");
        assertThat(Otol.run(job).err()).contains("deleted and made again", "offset 54");
        assertThat(prefix(runAndStop(job + " --accept-loss", "stored-predictions")))
                .isEqualTo("otol-stored-events-predictions-stored-predictions");
        assertThat(kafka.read("stored-predictions", 1).get(0).get("t").asInt()).isEqualTo(9);
    }

    @Test
    void aResumeStopsIfTheBrokerCannotVouchForTheLastCommit() throws Exception {
        fence(runAndStop(job(folder), output));
        kafka.send(input, Streams.labelled(1, 1));
        Otol.Result refused = Otol.run(job(folder), "--bounded");
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("refuses to commit", "--accept-loss");
        assertThat(Otol.run(job(folder), "--bounded --accept-loss").succeeded().err())
                .contains("may have been lost");
        assertThat(kafka.read(output, 2)).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--pool-transactions"})
    void aTransactionThatTimedOutFailsTheRunAndItsResume(String pooled) throws Exception {
        String job = job(folder.resolve("state")) + " " + pooled + " --kafka-config "
                + Files.writeString(folder.resolve("client"), "transaction.timeout.ms=1000");
        try (Otol.Background run = new Otol.Background(job)) {
            kafka.awaitOpenTransactions(output, 1);
            Otol.await("the timeout", () -> kafka.openTransactions(output).isEmpty());
            Otol.Result stopped = run.stop();
            assertThat(stopped.status()).as(stopped.err()).isEqualTo(2);
            assertThat(stopped.err()).contains("refuses to commit");
        }
        assertThat(Otol.run(job, "--bounded").err()).contains("refuses to commit", "Add --accept-loss");
    }

    @Test
    void aPooledIdThatALaterTransactionTookIsNoLoss() throws Exception {
        String job = job(folder) + " --pool-transactions";
        try (KafkaProducer<String, String> later = kafka.transactionalProducer(runAndStop(job, output))) {
            later.beginTransaction();
            later.abortTransaction();
        }
        kafka.send(input, Streams.labelled(1, 1));
        assertThat(Otol.run(job, "--bounded").succeeded().err()).doesNotContain("may have been lost");
        assertThat(kafka.read(output, 2)).hasSize(2);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aClosingPassMayOutlastTheTransactionsTimeout() throws Exception {
        Path slow = Fifo.make(folder.resolve("slow"));
        try (Otol.Background run = new Otol.Background(
                        "run --metrics-every 0 --input",
                        Files.write(folder.resolve("in"), Streams.labelled(2000, 1000)),
                        "--predictions",
                        kafka.url(output),
                        "--metrics",
                        slow,
                        "--kafka-config",
                        Files.writeString(folder.resolve("client"), "transaction.timeout.ms=3000"));
                InputStream metrics = new FileInputStream(slow.toFile())) {
            assertThat(metrics.read()).isEqualTo('{');
            Thread.sleep(3600);
            metrics.transferTo(OutputStream.nullOutputStream());
            run.end().succeeded();
        }
        assertThat(kafka.read(output, 0)).hasSize(2000);
    }
}
