package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Adds one row to the source of each table, for a toy monitor and a toy output, and runs the command line with them. */
@Timeout(180)
class ExtensionIT {
    @TempDir
    static Path folder;

    private static String classpath;

    @BeforeAll
    static void addTheRows() throws IOException {
        Path monitors = withRow(
                "../flink-otol-core/src/main/java/io/otol/core/internal/monitor/Monitors.java",
                "TABLE",
                "new Row(1000, config -> new ToyMonitor(), config -> true)");
        Path channels = withRow(
                "src/main/java/io/otol/flink/internal/channel/Channels.java", "ALL", "Channel.of(ToyChannel.class)");
        Path classes = Files.createDirectory(folder.resolve("classes"));
        classpath = Stream.concat(
                        Stream.of(classes.toString(), Child.jar(""), "target/test-classes"),
                        Child.dependencies().stream())
                .collect(Collectors.joining(File.pathSeparator));
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-nowarn",
                                "-cp",
                                classpath,
                                "-d",
                                classes.toString(),
                                monitors.toString(),
                                channels.toString()))
                .isZero();
    }

    private static Path withRow(String file, String table, String row) throws IOException {
        String source = Files.readString(Path.of(file));
        return Files.writeString(
                folder.resolve(Path.of(file).getFileName()),
                source.replaceFirst("( " + table + " =\\s+List.of\\()", "$1" + row + ", "));
    }

    private static Child otol(Object... words) throws IOException {
        return Child.otolOn(classpath, Files.createTempFile(folder, "out", ""), "", words);
    }

    /** As key, round and label. */
    private static List<String> highsOf(List<String> events) {
        Map<String, Double> highest = new HashMap<>();
        Map<String, Long> rounds = new HashMap<>();
        List<String> highs = new ArrayList<>();
        for (JsonNode event : events.stream().map(Otol::parse).toList()) {
            String key = event.get("key").asText();
            long round = rounds.merge(key, 1L, Long::sum);
            if (event.get("y").asDouble() > highest.getOrDefault(key, Double.NEGATIVE_INFINITY)) {
                highest.put(key, event.get("y").asDouble());
                highs.add(key + " " + round + " " + event.get("y").asDouble());
            }
        }
        return highs;
    }

    private static String describe(JsonNode key, JsonNode high) {
        return key.asText() + " " + high.get("t").asLong() + " "
                + high.get("high").asDouble();
    }

    @Test
    void theyAreInJsonAndGoOnThroughASavepoint() throws Exception {
        List<String> events = Streams.labelled(8000, 20);
        Path highs = folder.resolve("highs.jsonl");
        Object[] job = {
            "run --algorithm ot-ogd --hidden 16 --predictions /dev/null --input",
            Files.write(folder.resolve("in.jsonl"), events),
            "--highs",
            highs,
            "--checkpoint-dir",
            folder.resolve("state")
        };
        // The learner is slow and the buffers are small, so the stop comes in mid-file.
        try (Child first = otol(Stream.concat(
                        Stream.of(job), Stream.of("--construct-iterations 1000 -D taskmanager.memory.segment-size=4kb"))
                .toArray())) {
            Otol.await("the first highs", () -> Files.exists(highs) && Files.size(highs) > 0);
            first.terminate();
            first.awaitStatus(0);
        }
        try (Child second = otol(Stream.concat(Stream.of(job), Stream.of("--construct-iterations 1"))
                .toArray())) {
            second.awaitStatus(0);
            assertThat(second.output()).contains("Resuming from");
        }

        assertThat(Otol.read(highs).stream().map(high -> describe(high.get("key"), high)))
                .containsExactlyElementsOf(highsOf(events));
    }

    @Test
    void theyAreAColumnOfACallThatAsksForIt() throws Exception {
        List<String> events = Streams.labelled(300, 3);
        String call =
                "SELECT * FROM OTOL_LEARN(input => TABLE events PARTITION BY `key`, target => DESCRIPTOR(y), options => MAP['highs', '%s']);\n";
        Path script = Files.writeString(
                folder.resolve("script.sql"),
                "CREATE TABLE events (`key` STRING, x ARRAY<DOUBLE>, y DOUBLE) WITH ('connector' = 'filesystem', 'format' = 'json', 'path' = '%s');\n"
                                .formatted(Files.write(folder.resolve("rows.jsonl"), events))
                        + call.formatted(true)
                        + call.formatted(false));
        try (Child sql = otol("sql --file", script)) {
            sql.awaitStatus(0);
            List<JsonNode> rows = sql.output()
                    .lines()
                    .filter(line -> line.startsWith("{"))
                    .map(Otol::parse)
                    .toList();

            assertThat(rows).hasSize(600);
            assertThat(rows.subList(0, 300).stream()
                            .filter(row -> row.hasNonNull("highs"))
                            .map(row -> describe(row.get("key"), row.at("/highs/0"))))
                    .containsExactlyElementsOf(highsOf(events));
            assertThat(rows.subList(300, 600)).noneMatch(row -> row.has("highs"));
        }
    }
}
