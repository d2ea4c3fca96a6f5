package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.state.api.OperatorIdentifier;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Flink runs more subtasks than the job asks for. */
@Timeout(120)
class RescalingTest {
    /** A vertex has the id of its first operator. */
    private static final String OVERRIDES = Stream.of(
                    "otol-events-file", "otol-route", "otol-learn", "otol-predictions-lines", "otol-summary")
            .map(uid -> OperatorIdentifier.forUid(uid).getOperatorId().toHexString() + ":2")
            .collect(Collectors.joining(","));

    @TempDir
    Path folder;

    private String job(List<String> lines) throws IOException {
        return "--input " + Files.write(folder.resolve("in"), lines) + " --predictions " + folder.resolve("out")
                + " --summary " + folder.resolve("summary");
    }

    static List<String> ways() {
        return List.of(
                "-D pipeline.jobvertex-parallelism-overrides=" + OVERRIDES,
                "-D scheduler-mode=reactive --parallelism 2");
    }

    @ParameterizedTest
    @MethodSource("ways")
    void eachRowOfAFileIsLearnedOnceAndInItsOrder(String way) throws IOException {
        String job = job(Streams.withLateLabels(2000, 7, 20, true));
        Otol.run("run", job).succeeded();
        List<JsonNode> expected = Otol.read(folder.resolve("out"));

        Otol.run("run", job, way).succeeded();

        assertThat(Otol.byKey(Otol.read(folder.resolve("out")))).isEqualTo(Otol.byKey(expected));
        assertThat(Otol.read(folder.resolve("summary")).get(0).get("learned").asInt())
                .isEqualTo(2000);
    }

    @Test
    void alsoWhenOnlyTheClusterKnowsOfIt() throws Exception {
        LearningJob job = new LearningJob(
                new CommandParser(Command.RUN).parse(Otol.words(job(Streams.withLateLabels(2000, 7, 20, false)))),
                note -> {});
        try (LocalCluster cluster = new LocalCluster(
                Configuration.fromMap(Map.of("pipeline.jobvertex-parallelism-overrides", OVERRIDES)))) {
            StreamExecutionEnvironment env = cluster.environment(job.settings(new Configuration()));
            job.addTo(env, true, LearningJob::newId);
            cluster.submit(env, job.name()).join();
        }

        assertThat(Otol.read(folder.resolve("out")))
                .extracting(record -> record.get("id"))
                .hasSize(2000)
                .doesNotHaveDuplicates();
        assertThat(Otol.read(folder.resolve("summary")).get(0).get("learned").asInt())
                .isEqualTo(2000);
    }

    @Test
    void aReleasedSavepointRestoresUnderIt() throws IOException {
        Path released = ReleasedJobsTest.VERSION_1.resolve("jobs");

        assertThat(Otol.run(
                                "run --algorithm ogd",
                                ways().get(0),
                                ReleasedJobsTest.STRICTLY,
                                "--from-savepoint",
                                released.resolve("ogd/savepoint"),
                                "--input",
                                released.resolve("numbers-after.jsonl"))
                        .succeeded()
                        .err())
                .contains("100 events predicted", " learned");
    }
}
