package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.otol.flink.internal.cli.Main;
import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Flink;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The job jar, with the arguments of the Compose file, on a broker, a JobManager and a TaskManager that are each a JVM. */
@Timeout(480)
class ClusterIT {
    private static final int EVENTS = 4000;
    private static final int KEYS = 20;

    private final List<Child> brokers = new ArrayList<>();
    private Flink flink;

    @TempDir
    Path folder;

    @BeforeEach
    void configure() throws IOException {
        flink = new Flink(folder);
        // The job jar's Kafka connector was rewritten.
        flink.jvmOptions.add("-XX:+BytecodeVerificationRemote");
    }

    @AfterEach
    void killAll() {
        flink.close();
        brokers.forEach(Child::close);
    }

    @Test
    void killingTheTaskManagerAndTheBrokerAndThenUpgradingLosesAndDoublesNothing() throws Exception {
        assertThat(Files.size(Path.of(Child.jar("-job")))).isLessThan(40_000_000);
        int port = Loopback.freePort(0);
        Kafka kafka = new Kafka("127.0.0.1:" + port, Map.of());
        List<String> job = composeArguments(kafka.address());
        Child broker = broker(port);
        flink.jobManager();
        Child taskManager = flink.taskManager();
        List<String> lines = Streams.labelled(EVENTS, KEYS).stream()
                .map(line -> line.replace("{", "{\"mean\":0,"))
                .toList();
        try (Flink feeder = new Flink(Files.createDirectories(folder.resolve("feeder")))) {
            feeder.lib.add(Child.jar("-job"));
            feeder.start(
                            Main.class.getName(),
                            "feed --partitions 2 --input",
                            Files.write(folder.resolve("first"), lines.subList(0, 1000)),
                            "--to",
                            kafka.url("events"))
                    .awaitStatus(0);
        }
        String submitted = flink.cli(
                0, "run --detached", Path.of(Child.jar("-job")), String.join(" ", job), "--checkpoint-interval 500ms");
        kafka.read("predictions", 1);
        kafka.send("events", lines.subList(1000, 2200));
        taskManager.close();
        flink.taskManager();
        kafka.read("predictions", 2200);
        kafka.send("events", lines.subList(2200, 3400));
        broker.close();
        broker(port);
        kafka.send("events", lines.subList(3400, 3800));
        kafka.read("predictions", 3800);

        String id = submitted.replaceFirst("(?s).*submitted with JobID (\\w+).*", "$1");
        flink.cli(0, "stop --savepointPath", folder.resolve("savepoints"), id);
        kafka.send("events", lines.subList(3800, EVENTS));
        flink.cli(
                0,
                "run --detached --fromSavepoint",
                new CheckpointFolder(folder.resolve("savepoints")).require(""),
                Path.of(Child.jar("-job")),
                String.join(" ", job),
                "--checkpoint-interval 500ms --parallelism 1 --state-backend rocksdb");

        Map<String, List<JsonNode>> predictions = Otol.byKey(kafka.read("predictions", EVENTS));
        Otol.run(
                        "run --mean mean --input",
                        Files.write(folder.resolve("all"), lines),
                        "--predictions",
                        folder.resolve("p"),
                        "--metrics",
                        folder.resolve("m"))
                .succeeded();
        List<JsonNode> metrics = Otol.read(folder.resolve("m"));
        assertSamePerKey(predictions, Otol.byKey(Otol.read(folder.resolve("p"))));
        assertSamePerKey(Otol.byKey(kafka.read("metrics", metrics.size())), Otol.byKey(metrics));
    }

    @Test
    void oneServiceOfTheComposeFileBuildsTheImageAndNonePullsIt() throws IOException {
        String compose = Files.readString(Path.of("../docker/compose.yaml"));
        JsonNode file = new YAMLMapper().readTree(compose);

        assertThat(file.findValues("build")).containsExactly(file.at("/services/jobmanager/build"));
        assertThat(file.at("/x-flink/pull_policy").asText()).isEqualTo("never");
    }

    private static void assertSamePerKey(Map<String, List<JsonNode>> actual, Map<String, List<JsonNode>> expected) {
        assertThat(actual.keySet()).hasSize(KEYS).isEqualTo(expected.keySet());
        expected.forEach((key, records) -> assertThat(actual.get(key)).isEqualTo(records));
    }

    private List<String> composeArguments(String broker) throws IOException {
        String command = new YAMLMapper()
                .readTree(new File("../docker/compose.yaml"))
                .at("/services/job/command")
                .asText()
                .strip();
        return Otol.words(command.substring(command.indexOf(".jar ") + 5)
                .replace("kafka:9092", broker)
                .replace("/state/", folder + "/"));
    }

    private Child broker(int port) throws Exception {
        Child broker = Child.otol(
                folder.resolve(brokers.size() + ".log"),
                "-Xmx512m -Djava.io.tmpdir=" + folder,
                "kafka --port",
                port,
                "--data-dir",
                folder.resolve("kafka"));
        brokers.add(broker);
        broker.awaitOutput("Kafka is ready");
        return broker;
    }
}
