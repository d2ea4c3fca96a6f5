package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.OnlineLearning;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.record.Event;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Registry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a run on a file sends to a server that stands in for Alertmanager. */
@Timeout(120)
class PagerRunsTest {
    private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();

    @TempDir
    Path folder;

    private static Registry server() throws IOException {
        Registry server = new Registry();
        server.answers.put("/api/v2/alerts", "{}");
        return server;
    }

    private static List<JsonNode> sentTo(Registry server) {
        List<JsonNode> alerts = new ArrayList<>();
        server.log.forEach(request ->
                Otol.parse(request.substring(request.lastIndexOf("] [") + 2)).forEach(alerts::add));
        server.log.clear();
        return alerts;
    }

    /** Both hosts have an incident at minute 500, and one has another from minute 790 to 820. */
    private Path minutes(int from, int to) throws IOException {
        Random random = new Random(from);
        return Files.write(
                Files.createTempFile(folder, "in", ".csv"),
                Stream.concat(
                                Stream.of("ts,host,cpu"),
                                IntStream.range(2 * from, 2 * to).mapToObj(row -> {
                                    int minute = row / 2;
                                    boolean isBad = (minute >= 500 && minute < 510)
                                            || (row % 2 == 0 && minute >= 790 && minute < 820);
                                    return (START + 60_000L * minute) + ",h" + row % 2 + ","
                                            + ((isBad ? 90 : 20) + random.nextGaussian());
                                }))
                        .toList());
    }

    @Test
    void onlyWhatIsOpenAtAFilesEndFiresInEachServerAndTheNextRunResolvesIt() throws IOException {
        try (Registry first = server();
                Registry second = server()) {
            Path models = folder.resolve("models");

            Path properties = Files.writeString(folder.resolve("properties"), "alertmanager.bearer.auth.token=t0ken");
            String options = "run --predictions /dev/null --key host --target cpu --alertmanager "
                    + first.url().replace("//", "//me:s3cret@") + " --alertmanager " + second.url() + "/";
            Otol.Result result = Otol.run(
                            options, "--kafka-config", properties, "--input", minutes(0, 800), "--models", models)
                    .succeeded();

            assertThat(result.err()).doesNotContain("s3cret", "t0ken", "Alertmanager");
            assertThat(first.authorization)
                    .isEqualTo("Basic " + Base64.getEncoder().encodeToString("me:s3cret".getBytes(UTF_8)));
            assertThat(second.authorization).isEqualTo("Bearer t0ken");
            assertThat(List.of(sentTo(first), sentTo(second)))
                    .allSatisfy(sent -> assertThat(sent).singleElement().satisfies(alert -> {
                        assertThat(alert.get("labels"))
                                .hasToString("{\"alertname\":\"cpu\",\"host\":\"h0\",\"kind\":\"spike\"}");
                        assertThat(Instant.parse(alert.get("endsAt").asText())).isAfter(Instant.now());
                    }));

            Otol.run(options, "--input", minutes(800, 900), "--warm-start", models)
                    .succeeded();
            assertThat(sentTo(first))
                    .singleElement()
                    .matches(
                            alert -> Instant.parse(alert.get("endsAt").asText()).isBefore(Instant.now()));
        }
    }

    @Test
    void aServerThatRefusesTheLoginIsNamedWithoutItAndStopsNoLearning() throws IOException {
        try (Registry server = server()) {
            IntStream.range(0, 1000).forEach(any -> server.failures.add(401));
            Otol.Result result = Otol.run(
                    "run --key host --target cpu --alertmanager",
                    server.url().replace("//", "//me:s3cret@"),
                    "--input",
                    minutes(0, 800));

            assertThat(result.status()).isOne();
            assertThat(result.out()).hasLineCount(1600);
            assertThat(result.err())
                    .contains("Alertmanager at " + server.url() + " lacks its alerts: it answers with status 401")
                    .doesNotContain("s3cret");
        }
    }

    @Test
    void aJobOfYourOwnPagesToo() throws Exception {
        Configuration settings = new Configuration();
        try (Registry server = server();
                LocalCluster cluster = new LocalCluster(settings)) {
            StreamExecutionEnvironment env = cluster.environment(settings);
            OnlineLearning.with(LearnerSpec.builder().alertAbove(95).build())
                    .alertmanager("disk", server.url())
                    .learn(env.fromData(Event.labelled("db", Features.of(), 97).withTime(START)));
            cluster.submit(env, "disk").join();

            assertThat(sentTo(server))
                    .map(alert -> alert.get("labels").toString())
                    .containsExactly("{\"alertname\":\"disk\",\"key\":\"db\",\"kind\":\"limit\"}");
        }
    }

    @Test
    void aMistypedLoginIsAUsageError() throws IOException {
        Path properties = Files.writeString(folder.resolve("properties"), "alertmanager.bearer.token=s3cret");
        try (Registry server = server()) {
            Otol.Result result = Otol.run(
                    "run --key host --target cpu --alertmanager",
                    server.url(),
                    "--kafka-config",
                    properties,
                    "--input",
                    minutes(0, 5));

            assertThat(result.status()).isEqualTo(2);
            assertThat(result.err()).contains("bearer.auth.token").doesNotContain("s3cret");
        }
    }
}
