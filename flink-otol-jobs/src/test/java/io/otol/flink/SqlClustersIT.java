package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Child;
import io.otol.flink.testing.Flink;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.ReleasedTopics;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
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

    private static Flink plain;
    private static Flink withConnector;

    @TempDir
    Path folder;

    @BeforeAll
    static void configure(@TempDir Path one, @TempDir Path other) throws IOException {
        plain = new Flink(one);
        withConnector = new Flink(other);
        withConnector.lib.add(CONNECTOR.toString());
    }

    @AfterAll
    static void killAll() {
        plain.close();
        withConnector.close();
    }

    @Test
    void withFlinksConnectorInLibAReleasedSavepointOfTopicsGoesOn() throws Exception {
        Kafka kafka = Kafka.shared();
        String input = ReleasedTopics.events();
        String output = kafka.newTopic(1);
        withConnector.cli(
                0,
                "run --target local --fromSavepoint",
                RELEASED.resolve("kafka/savepoint"),
                Path.of(Child.jar("-job")),
                "run --bounded --label-timeout 36500d --input",
                kafka.url(input),
                "--predictions",
                kafka.url(output),
                "--metrics",
                folder.resolve("metrics"));

        assertThat(kafka.read(output, 30))
                .extracting(record -> record.get("id").asText())
                .isEqualTo(IntStream.range(70, 100).mapToObj(i -> "e" + i).toList());
    }

    @Test
    void theJobJarHasItsOwnReaders() throws Exception {
        try (Flink flink = new Flink(folder)) {
            // These classes were rewritten for the jar.
            flink.jvmOptions.add("-XX:+BytecodeVerificationRemote");
            for (String name : List.of("workbook.xlsx", "parquet.parquet")) {
                flink.cli(
                        0,
                        "run --target local",
                        Path.of(Child.jar("-job")),
                        "run --input",
                        Path.of("src/test/resources/cases", name).toAbsolutePath(),
                        "--predictions",
                        folder.resolve(name));

                assertThat(Otol.read(folder.resolve(name))).hasSize(140);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"absent", "in lib", "added first", "added last"})
    void kafkaTablesWorkWhereverFlinksConnectorIs(String place) throws Exception {
        Kafka kafka = Kafka.shared();
        String input = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(40, 2));
        String ours = "ADD JAR '" + Child.jar("-job") + "';\n";
        String flinks = "ADD JAR '" + CONNECTOR + "';\n";
        String jars = switch (place) {
            case "added first" -> flinks + ours;
            case "added last" -> ours + flinks;
            default -> ours;
        };

        (place.equals("in lib") ? withConnector : plain).cli(0, "sql", script(jars + copying(kafka, input, output)));

        assertThat(kafka.read(output, 40))
                .hasSize(40)
                .last()
                .matches(record -> record.get("predicted").asInt() == 20);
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
        String script = """
            ADD JAR '%s';
            CREATE FUNCTION OTOL_LEARN AS 'io.otol.flink.sql.Learn';
            CREATE TABLE events (k INT, x DOUBLE, y DOUBLE, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'datagen');
            EXPLAIN SELECT * FROM OTOL_LEARN(TABLE events PARTITION BY k %s, DESCRIPTOR(y))
            """;

        try (Flink flink = new Flink(folder);
                Stream<Path> newer = Files.list(Path.of("target/flink-2.3").toAbsolutePath())) {
            flink.lib.removeIf(jar -> Path.of(jar).getFileName().toString().matches("flink-(table-|core-\\d).*"));
            newer.forEach(jar -> flink.lib.add(jar.toString()));

            flink.cli(0, "sql", script(script.formatted(Child.jar("-job"), "")));
            assertThat(flink.cli(1, "sql", script(script.formatted(Child.jar("-job"), "ORDER BY ts"))))
                    .contains("OTOL_LEARN: with ORDER BY Flink would drop late rows");
        }
    }

    private Path script(String text) throws IOException {
        return Files.writeString(folder.resolve("script.sql"), text);
    }
}
