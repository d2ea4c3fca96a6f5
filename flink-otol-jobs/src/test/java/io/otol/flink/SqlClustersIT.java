package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Child;
import io.otol.flink.testing.Flink;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.SqlClient;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The job jar beside what a SQL cluster has: Flink's own Kafka connector, or a newer planner. */
@Timeout(300)
class SqlClustersIT {
    private static final Path CONNECTOR =
            Path.of("target/connector/flink-sql-connector-kafka.jar").toAbsolutePath();
    private static final Path RELEASED =
            Path.of("src/test/resources/fixtures/v1").toAbsolutePath();

    @TempDir
    Path folder;

    private Flink flink;

    @BeforeEach
    void configure() throws IOException {
        flink = new Flink(folder);
    }

    @AfterEach
    void killAll() {
        flink.close();
    }

    @Test
    void withFlinksConnectorInLibAReleasedSavepointOfTopicsGoesOn() throws Exception {
        Kafka kafka = Kafka.shared();
        String input = kafka.newTopic("released-events", 1, Map.of());
        kafka.send(input, Files.readAllLines(RELEASED.resolve("jobs/numbers-before.jsonl")));
        kafka.send(input, Files.readAllLines(RELEASED.resolve("jobs/numbers-after.jsonl")));
        flink.lib.add(CONNECTOR.toString());

        flink.cli(
                0,
                "run --target local --fromSavepoint",
                RELEASED.resolve("kafka/savepoint"),
                Path.of(Child.jar("-job")),
                "run --bounded --label-timeout 36500d --input",
                kafka.url(input),
                "--predictions",
                kafka.url("released-predictions"),
                "--metrics",
                folder.resolve("metrics"));

        assertThat(kafka.read("released-predictions", 30))
                .extracting(record -> record.get("id").asText())
                .isEqualTo(IntStream.range(70, 100).mapToObj(i -> "e" + i).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"workbook.xlsx", "parquet.parquet"})
    void theJobJarHasItsOwnReaders(String name) throws Exception {
        // These classes were rewritten for the jar.
        flink.jvmOptions.add("-XX:+BytecodeVerificationRemote");
        flink.cli(
                0,
                "run --target local",
                Path.of(Child.jar("-job")),
                "run --input",
                Path.of("src/test/resources/cases", name).toAbsolutePath(),
                "--predictions",
                folder.resolve("out"));

        assertThat(Otol.read(folder.resolve("out"))).hasSize(140);
    }

    /** Each session has a class loader of its own, so all but the case of lib share a JVM. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void kafkaTablesWorkWhereverFlinksConnectorIs(boolean isInLib) throws Exception {
        Kafka kafka = Kafka.shared();
        String input = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(40, 2));
        String ours = "ADD JAR '" + Child.jar("-job") + "';\n";
        String flinks = "ADD JAR '" + CONNECTOR + "';\n";
        if (isInLib) {
            flink.lib.add(CONNECTOR.toString());
        }
        Map<String, String> scriptByOutput = new LinkedHashMap<>();
        for (String jars : isInLib ? List.of(ours) : List.of(ours, flinks + ours, ours + flinks)) {
            String output = kafka.newTopic(1);
            scriptByOutput.put(output, jars + copying(kafka, input, output));
        }

        sql(0, List.copyOf(scriptByOutput.values()));

        for (String output : scriptByOutput.keySet()) {
            assertThat(kafka.read(output, 40))
                    .hasSize(40)
                    .last()
                    .matches(record -> record.get("predicted").asInt() == 20);
        }
    }

    private static String copying(Kafka kafka, String input, String output) {
        return """
            CREATE FUNCTION OTOL_LEARN AS 'io.otol.flink.sql.Learn';
            CREATE TABLE events (`key` STRING, x ARRAY<DOUBLE>, y DOUBLE) WITH ('connector' = 'kafka', 'format' = 'json',
              'properties.bootstrap.servers' = '%1$s', 'topic' = '%2$s',
              'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset');
            CREATE TABLE predictions (`key` STRING, predicted BIGINT, PRIMARY KEY (`key`) NOT ENFORCED) WITH (
              'connector' = 'upsert-kafka', 'key.format' = 'raw', 'value.format' = 'json',
              'properties.bootstrap.servers' = '%1$s', 'topic' = '%3$s');
            INSERT INTO predictions SELECT `key`, COUNT(prediction)
                FROM OTOL_LEARN(TABLE events PARTITION BY `key`, DESCRIPTOR(y)) GROUP BY `key`
            """.formatted(kafka.address(), input, output);
    }

    /** The call is only planned, so the core and the table jars of 2.3 are all of it that is needed. */
    @Test
    void orderByOfFlink23IsRefusedSinceItDropsLateRows() throws Exception {
        flink.lib.removeIf(jar -> Path.of(jar).getFileName().toString().matches("flink-(table-|core-\\d).*"));
        try (Stream<Path> newer = Files.list(Path.of("target/flink-2.3").toAbsolutePath())) {
            newer.forEach(jar -> flink.lib.add(jar.toString()));
        }
        String script = """
            ADD JAR '%s';
            CREATE FUNCTION OTOL_LEARN AS 'io.otol.flink.sql.Learn';
            CREATE TABLE events (k INT, x DOUBLE, y DOUBLE, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'datagen');
            EXPLAIN SELECT * FROM OTOL_LEARN(TABLE events PARTITION BY k %s, DESCRIPTOR(y))
            """;

        assertThat(sql(
                        1,
                        List.of(
                                script.formatted(Child.jar("-job"), ""),
                                script.formatted(Child.jar("-job"), "ORDER BY ts"))))
                .containsSubsequence("script-1.sql failed", "OTOL_LEARN: with ORDER BY Flink would drop late rows");
    }

    private String sql(int status, List<String> scripts) throws Exception {
        flink.lib.add(Path.of("target/test-classes").toAbsolutePath().toString());
        List<Path> files = new ArrayList<>();
        for (String script : scripts) {
            files.add(Files.writeString(folder.resolve("script-" + files.size() + ".sql"), script));
        }
        Child client = flink.start(SqlClient.class.getName(), files.toArray());
        client.awaitStatus(status);
        return client.output();
    }
}
