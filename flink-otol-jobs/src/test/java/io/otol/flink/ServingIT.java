package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Otol;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The manual's own lines, in a JVM that has no Flink and no Kafka. */
@Timeout(120)
class ServingIT {
    @TempDir
    Path folder;

    @Test
    void aServicePredictsFromAnExportWhatTheJobWould() throws Exception {
        String manual = Files.readString(Path.of("../docs/library.md"));
        String lines =
                manual.substring(manual.indexOf("## In a service")).replaceFirst("(?s).*?```java\n(.*?)```.*", "$1");
        Path models = folder.resolve("models.jsonl");
        String job = "run --key store --target units --time day --zone Europe/Paris --coverage 0.8";
        Otol.run(job, "--input ../example/sales.csv --predictions /dev/null --models", models)
                .succeeded();
        Path next = Files.writeString(
                folder.resolve("next.jsonl"), "{\"day\":\"2026-05-05T00:00:00Z\",\"store\":\"harbour\",\"price\":3.5}");
        JsonNode expected =
                Otol.run(job, "--input", next, "--warm-start", models).records().get(0);
        Path service = Files.writeString(
                folder.resolve("Service.java"), """
            import io.otol.core.*;
            import io.otol.flink.ModelFiles;
            import java.nio.file.Path;
            import java.time.Instant;
            import java.util.Map;
            class Service { public static void main(String[] words) throws Exception { %s } }
            """.formatted(lines.replace("models.jsonl", models.toString())));
        String classpath = Stream.concat(
                        Stream.of(Child.jar("")),
                        Child.dependencies().stream()
                                .filter(jar -> jar.matches(
                                        ".*/(flink-otol-core|ejml-|jackson-(core|databind|annotations)-).*")))
                .collect(Collectors.joining(File.pathSeparator));

        try (Child run =
                new Child(folder.resolve("out"), Map.of(), List.of(Child.JAVA, "-cp", classpath, service.toString()))) {
            run.awaitStatus(0);
            assertThat(run.output().strip())
                    .isEqualTo(expected.get("prediction").asDouble() + ", at most "
                            + expected.get("upper").asDouble());
        }
        assertThat(lines).hasLineCount(5);
    }
}
