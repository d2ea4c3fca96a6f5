package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.OnlineLearning;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import io.otol.flink.record.Keys;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class BucketRunsTest {
    @TempDir
    Path folder;

    private Otol.Result run(String rows, String options) throws IOException {
        return Otol.run(
                "run",
                options,
                "--rejected",
                folder.resolve("rejected"),
                "--input",
                Files.writeString(folder.resolve("input"), rows.replace('|', '\n')));
    }

    /** Each key's labels by day of the month; a dash for a bucket that has none. */
    private static String series(List<JsonNode> buckets) {
        return new TreeMap<>(Otol.byKey(buckets))
                .values().stream()
                        .map(own -> own.stream()
                                .map(bucket -> Instant.ofEpochMilli(
                                                        bucket.get("ts").asLong())
                                                .toString()
                                                .substring(8, 10)
                                        + "="
                                        + (bucket.has("y") ? bucket.get("y").asInt() : "-"))
                                .collect(Collectors.joining(" ")))
                        .collect(Collectors.joining("; "));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "sum # 01=8 02=0 03=9 04=12; 02=1 03=0 04=0",
                "count # 01=2 02=0 03=1 04=1; 02=1 03=0 04=0",
                "mean # 01=4 02=- 03=9 04=12; 02=1 03=- 04=-",
                "increase # 01=- 02=- 03=- 04=3; 02=- 03=- 04=-"
            })
    void everyKeyIsFilledToTheInputsLastDayInAnyOrderOfRows(String how, String expected) throws IOException {
        String rows = "day,key,y|2026-01-04,a,12|2026-01-01,a,3|2026-01-02,b,1|2026-01-03,a,9|2026-01-01,a,5";

        assertThat(series(run(rows, "--parallelism 3 --every 1d --aggregate " + how)
                        .records()))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"0, 71, 01=24 02=24 03=24", "12, 71, 01=- 02=24 03=24", "0, 59, 01=24 02=24 03=-"})
    void aBucketThatTheInputOnlyBeginsOrEndsInIsNotLearned(int first, int last, String expected) throws IOException {
        String rows = IntStream.rangeClosed(first, last)
                .mapToObj(hour -> Instant.parse("2026-01-01T00:00:00Z").plusSeconds(3600L * hour) + ",x")
                .collect(Collectors.joining("|", "ts,what|", ""));

        assertThat(series(run(rows, "--every 1d --aggregate count --order time").records()))
                .isEqualTo(expected);
    }

    @Test
    void aWildTimeIsRejectedAndFillsNothing() throws IOException {
        String rows =
                "day,y|2026-01-01,1|2027-01-02,1|2026-01-02,2|1970-01-01,1|2026-01-03,3|2026-01-04,4|2026-01-04,|2126-01-01,1|2026-01-05,5";

        assertThat(series(run(rows, "--time day --every 1d --aggregate sum").records()))
                .isEqualTo("01=1 02=2 03=3 04=4 05=5");
        assertThat(Otol.read(folder.resolve("rejected")))
                .extracting(rejection -> rejection.get("raw").asText())
                .containsExactlyInAnyOrder("2027-01-02,1", "1970-01-01,1", "2026-01-04,", "2126-01-01,1");
    }

    @Test
    void aSilentKeyEndsAfterAThousandBuckets() throws IOException {
        String rows = IntStream.range(0, 1200)
                .mapToObj(day -> LocalDate.of(2020, 1, 1).plusDays(day) + ",a,1")
                .collect(Collectors.joining("|", "day,key,y|2020-01-01,b,1|", ""));

        assertThat(Otol.byKey(run(rows, "--every 1d --aggregate sum --algorithm ogd")
                                .records())
                        .get("b"))
                .hasSize(1001);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "--every 1d # --aggregate A,B is missing",
                "--aggregate sum # needs --every",
                "--every 7m --aggregate sum # must divide a day",
                "--every 1d --aggregate median # is not one of sum",
                "--every 1d --aggregate sum --task classification # classes cannot be added up",
                "--every 1d --aggregate sum --weight y # single events"
            })
    void aMistakeIsAUsageError(String options, String complaint) throws IOException {
        Otol.Result result = run("day,y|2026-01-01,1", options);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(complaint);
    }

    @Test
    void onATopicASilentKeyGetsZerosAndALateEventIsRejected() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        Path buckets = folder.resolve("buckets");
        IntFunction<String> onDay =
                day -> "{\"key\":\"%s\",\"ts\":\"2026-01-%02d\",\"y\":1}".formatted(day == 1 ? "b" : "a", day);
        kafka.send(topic, IntStream.rangeClosed(1, 9).mapToObj(onDay).toList());
        try (Otol.Background job = new Otol.Background(
                "run --every 1d --aggregate sum --max-delay 0 --input",
                kafka.url(topic),
                "--predictions",
                buckets,
                "--rejected",
                folder.resolve("rejected"))) {
            job.awaitLines(buckets, 15);
            kafka.send(topic, List.of(onDay.apply(2)));
            job.awaitLines(folder.resolve("rejected"), 1).stop().succeeded();
        }

        assertThat(series(Otol.read(buckets)))
                .isEqualTo("02=1 03=1 04=1 05=1 06=1 07=1 08=1; 01=1 02=0 03=0 04=0 05=0 06=0 07=0 08=0");
        assertThat(Files.readString(folder.resolve("rejected")))
                .contains("late: its bucket, from 2026-01-02T00:00:00Z, is closed");
    }

    @Test
    void theJavaApiHasBucketsAndKeysOfSeveralValues() throws Exception {
        String key = Keys.join(List.of("north", "tea"));
        List<Event> sales = Stream.of("2026-01-01", "2026-01-01", "2026-03-01")
                .map(day -> Event.labelled(key, Features.of(), 2)
                        .withTime(Instant.parse(day + "T00:00:00Z").toEpochMilli()))
                .toList();
        Path out = folder.resolve("out");
        Configuration settings = Configuration.fromMap(Map.of("parallelism.default", "2"));
        try (LocalCluster cluster = new LocalCluster(settings)) {
            StreamExecutionEnvironment env = cluster.environment(settings);
            OnlineLearning.with(LearnerSpec.builder().build())
                    .everyMonths(1, Aggregate.SUM)
                    .learn(env.fromData(sales))
                    .predictions()
                    .sinkTo(new LineSink<>(Location.parse(out.toString()), Channels.PREDICTIONS))
                    .setParallelism(1);
            cluster.submit(env, "buckets").join();
        }

        assertThat(Otol.read(out))
                .extracting(bucket -> bucket.get("key").asText() + " " + bucket.get("y"))
                .containsExactly("north,tea 4.0", "north,tea 0.0", "north,tea 2.0");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "day,y|2026-01-01,1|2026-01-02,NA|2026-01-03,|2026-01-03,3|2026-01-09, # 1d --aggregate sum # 01=1 02=- 03=3",
                "day,user,from,page|2026-01-01,ann,,home|2026-01-02,bob,mail,home # 1d --aggregate count --key page # 01=1 02=1",
                "Date,Hour,y|2026-01-01,23,1|2026-01-02,0,2 # 1h --aggregate sum # 01=1 02=2",
                "ts,y|0,1|1767225600,2 # 1d --aggregate sum # 01=1 01=2"
            })
    void noZeroIsMadeUpAndNoRowIsTakenForTheHeader(String rows, String options, String expected) throws IOException {
        assertThat(series(run(rows, "--every " + options).records())).isEqualTo(expected);
    }

    @Test
    void plainDatesMakeNoHours() throws IOException {
        assertThat(run("day,y|2026-01-01,1|2026-01-02,1", "--every 1h --aggregate sum")
                        .err())
                .contains("has only dates");
    }
}
