package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.otol.flink.internal.cli.Main;
import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Child;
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
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The job jar, with the arguments of the Compose file, on a broker, a JobManager and a TaskManager that are each a JVM.
 * {@code -Dotol.flink.classpath=FILE} names the jars of another Flink.
 */
@Timeout(480)
class ClusterIT {
    private static final int EVENTS = 200_000;
    private static final int KEYS = 1000;
    private static final String FLINK_JARS =
            "(flink-(?!otol|connector-kafka|state-processor)|frocksdb|slf4j|commons-|kryo|reflectasm|objenesis|minlog|snakeyaml-engine|javassist|jsr305|async-profiler|lz4|snappy).*";

    private final List<Child> children = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void killAll() {
        children.forEach(Child::close);
    }

    @Test
    void killingTheTaskManagerAndTheBrokerAndThenUpgradingLosesAndDoublesNothing() throws Exception {
        assertThat(Files.size(Path.of(Child.jar("-job")))).isLessThan(40_000_000);
        int port = Loopback.freePort(0);
        Kafka kafka = new Kafka("127.0.0.1:" + port, Map.of());
        List<String> job = composeArguments(kafka.address());
        configure();
        Child broker = broker(port);
        flink("org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", folder)
                .awaitOutput("Rest endpoint listening");
        Child taskManager = taskManager();
        List<String> lines = Streams.labelled(EVENTS, KEYS).stream()
                .map(line -> line.replace("{", "{\"mean\":0,"))
                .toList();
        flink(
                        Main.class.getName(),
                        "feed --partitions 2 --input",
                        Files.write(folder.resolve("first"), lines.subList(0, 50_000)),
                        "--to",
                        kafka.url("events"))
                .awaitStatus(0);

        String submitted =
                cli("run --detached", Path.of(Child.jar("-job")), String.join(" ", job), "--checkpoint-interval 1s");
        kafka.read("predictions", 1);
        kafka.send("events", lines.subList(50_000, 110_000));
        taskManager.close();
        taskManager();
        kafka.read("predictions", 110_000);
        kafka.send("events", lines.subList(110_000, 170_000));
        broker.close();
        broker(port);
        kafka.send("events", lines.subList(170_000, 190_000));
        kafka.read("predictions", 190_000);

        String id = submitted.replaceFirst("(?s).*submitted with JobID (\\w+).*", "$1");
        cli("stop --savepointPath", folder.resolve("savepoints"), id);
        kafka.send("events", lines.subList(190_000, EVENTS));
        cli(
                "run --detached --fromSavepoint",
                new CheckpointFolder(folder.resolve("savepoints")).require(""),
                Path.of(Child.jar("-job")),
                String.join(" ", job),
                "--checkpoint-interval 1s --parallelism 1 --state-backend rocksdb");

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
                folder.resolve(children.size() + ".log"),
                "-Xmx512m -Djava.io.tmpdir=" + folder,
                "kafka --port",
                port,
                "--data-dir",
                folder.resolve("kafka"));
        children.add(broker);
        broker.awaitOutput("Kafka is ready");
        return broker;
    }

    private String cli(Object... words) throws Exception {
        Child client = flink("org.apache.flink.client.cli.CliFrontend", words);
        client.awaitStatus(0);
        return client.output();
    }

    private Child taskManager() throws IOException {
        return flink("org.apache.flink.runtime.taskexecutor.TaskManagerRunner", "--configDir", folder);
    }

    /** With only what a Flink distribution has on its class path, and for the feed also the job jar. */
    private Child flink(String mainClass, Object... words) throws IOException {
        String other = System.getProperty("otol.flink.classpath");
        String classpath = other != null
                ? Files.readString(Path.of(other)).strip()
                : Child.dependencies().stream()
                        .filter(jar -> Path.of(jar).getFileName().toString().matches(FLINK_JARS))
                        .collect(Collectors.joining(File.pathSeparator));
        classpath += mainClass.startsWith("io.otol") ? File.pathSeparator + Child.jar("-job") : "";
        List<String> command = new ArrayList<>(List.of(
                Child.JAVA,
                "-Xmx1g",
                "-XX:-UsePerfData",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                classpath,
                mainClass));
        command.addAll(Otol.words(words));
        Child child = new Child(
                folder.resolve(children.size() + ".log"), Map.of("FLINK_CONF_DIR", folder.toString()), command);
        children.add(child);
        return child;
    }

    private void configure() throws IOException {
        Files.writeString(folder.resolve("config.yaml"), """
                jobmanager: {rpc.address: 127.0.0.1, bind-host: 127.0.0.1, rpc.port: %d}
                rest: {address: 127.0.0.1, bind-address: 127.0.0.1, port: %d}
                heartbeat: {interval: 1s, timeout: 20s}
                taskmanager:
                  host: 127.0.0.1
                  bind-host: 127.0.0.1
                  numberOfTaskSlots: 2
                  cpu.cores: 2
                  memory:
                    task: {heap.size: 512m, off-heap.size: 0m}
                    framework: {heap.size: 128m, off-heap.size: 128m}
                    managed.size: 256m
                    network: {min: 64m, max: 64m}
                    jvm-metaspace.size: 256m
                    jvm-overhead: {min: 192m, max: 192m}
                """.formatted(Loopback.freePort(0), Loopback.freePort(0)));
    }
}
