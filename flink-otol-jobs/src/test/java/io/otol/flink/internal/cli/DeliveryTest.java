package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The same made-up events, delivered in other ways or with one label changed. */
class DeliveryTest {
    private static final long START = 1_767_571_200;
    private static final int HOUR = 3600;
    private static final int KEYS = 4;

    @TempDir
    Path folder;

    /** @param label stands in its line as a hash sign, if it has one */
    private record Row(long time, String line, int label) {
        String spelt() {
            return line.replace("#", Integer.toString(label));
        }
    }

    private enum Job {
        BUCKETS("--every 1h --aggregate sum --forecast 3 --alerts /dev/null"),
        BUCKETS_IN_A_GROUP("--every 1h --aggregate sum --forecast 3 --global --parallelism 2"),
        SHARED_TIMES("--forecast 3 --alerts /dev/null"),
        SHARED_TIMES_IN_A_GROUP("--global"),
        LATE_LABELS("--task classification --label-timeout 3h --default-label 0 --order time");

        final String options;

        Job(String options) {
            this.options = options;
        }

        /** In the order of their times. */
        List<Row> rows(Random random) {
            List<Row> rows = new ArrayList<>();
            for (int hour = 0; hour < 100; hour++) {
                for (int key = 0; key < KEYS; key++) {
                    // The first key has one row to a time, the second begins to share them late, and the last is often
                    // absent.
                    int count = key == 0 || (key == 1 && hour < 20) ? 1 : random.nextInt(key == KEYS - 1 ? 2 : 4);
                    for (int row = 0; row < count; row++) {
                        add(rows, "k" + key, START + (long) HOUR * hour, random);
                    }
                }
            }
            rows.sort(Comparator.comparingLong(Row::time));
            return rows;
        }

        private void add(List<Row> rows, String key, long hour, Random random) {
            long time = name().startsWith("SHARED") ? hour : hour + random.nextInt(HOUR);
            String start = "{\"key\":\"" + key + "\",\"ts\":" + time + ",\"x\":{\"a\":" + random.nextGaussian() + "}";
            if (this != LATE_LABELS) {
                rows.add(new Row(time, start + ",\"y\":#}", random.nextInt(100)));
                return;
            }
            String id = "\"id\":\"e" + rows.size() + "\"";
            rows.add(new Row(time, start + "," + id + "}", 0));
            long clicked = time + 1 + random.nextInt(2 * HOUR);
            if (random.nextBoolean()) {
                rows.add(new Row(clicked, "{" + id + ",\"ts\":" + clicked + ",\"y\":#}", 1));
            }
        }
    }

    private record Result(List<JsonNode> predictions, Map<String, JsonNode> models) {}

    private Result run(Job job, List<Row> rows, Path models) throws IOException {
        Path input = Files.write(
                Files.createTempFile(folder, "in", ".jsonl"),
                rows.stream().map(Row::spelt).toList());
        Object[] start = Files.exists(models) ? new Object[] {"--warm-start", models} : new Object[] {"", ""};
        List<JsonNode> predictions = Otol.run(
                        "run",
                        job.options,
                        job.options.contains("--forecast") ? "--forecasts /dev/null" : "",
                        "--input",
                        input,
                        "--models",
                        models,
                        start[0],
                        start[1])
                .records();
        return new Result(predictions, statesIn(models));
    }

    /** Rows of one time keep their order, since that is the order in which they are learned. */
    private static List<Row> shuffled(List<Row> rows, Random random) {
        List<List<Row>> times = new ArrayList<>(rows.stream()
                .collect(Collectors.groupingBy(Row::time, TreeMap::new, Collectors.toList()))
                .values());
        Collections.shuffle(times, random);
        return times.stream().flatMap(List::stream).toList();
    }

    @ParameterizedTest
    @EnumSource
    void runsThatAreCutOverlappedAndShuffledEndWithTheModelsOfOneRun(Job job) throws IOException {
        Random random = new Random(job.name().hashCode());
        List<Row> rows = job.rows(random);
        Result whole = run(job, rows, folder.resolve("whole"));

        Result last = whole;
        int from = 0;
        for (int end : IntStream.concat(
                        random.ints(3, rows.size() / 4, rows.size() - 20).sorted(), IntStream.of(rows.size()))
                .toArray()) {
            last = run(job, shuffled(rows.subList(from, end), random), folder.resolve("cut"));
            from = end - random.nextInt(2) * random.nextInt(30);
        }

        assertThat(last.models()).hasSizeGreaterThanOrEqualTo(KEYS).isEqualTo(whole.models());
    }

    @ParameterizedTest
    @EnumSource
    void aChangedLabelMovesNoPredictionOfItsTimeOrEarlier(Job job) throws IOException {
        Random random = new Random(job.name().hashCode());
        List<Row> rows = job.rows(random);
        // Its key has had only one row to a time before.
        int at = IntStream.range(1, rows.size() - KEYS)
                .filter(i -> rows.get(i).time() >= START + 20 * HOUR
                        && rows.get(i).line().contains("#")
                        && (!job.name().startsWith("SHARED")
                                || (rows.get(i).line().contains("k1")
                                        && rows.get(i + 1).line().contains("k1"))))
                .findFirst()
                .orElseThrow();
        Row old = rows.get(at);
        List<Row> changed = new ArrayList<>(rows);
        changed.set(at, new Row(old.time(), old.line(), job == Job.LATE_LABELS ? 0 : old.label() + 40));

        List<JsonNode> before = run(job, rows, folder.resolve("before")).predictions();
        List<JsonNode> after =
                run(job, shuffled(changed, random), folder.resolve("after")).predictions();

        assertThat(upTo(old.time(), after)).isNotEmpty().isEqualTo(upTo(old.time(), before));
        assertThat(upTo(Long.MAX_VALUE, after)).isNotEqualTo(upTo(Long.MAX_VALUE, before));
    }

    private static List<String> upTo(long time, List<JsonNode> predictions) {
        return predictions.stream()
                .filter(made -> made.get("ts").asLong() / 1000 <= time)
                .map(made ->
                        made.get("key") + " " + made.get("ts") + " " + made.get("prediction") + " " + made.get("upper"))
                .sorted()
                .toList();
    }

    /** To the partition of its key, or under a global model to one, since a group learns the rows of one time by partition. */
    private static ProducerRecord<String, String> message(Job job, String topic, Row row) {
        boolean isApart = !job.name().contains("GROUP")
                && job != Job.LATE_LABELS
                && row.line().matches(".*k[13].*");
        return new ProducerRecord<>(topic, isApart ? 1 : 0, 1000 * row.time(), null, row.spelt());
    }

    /** Each time comes up to two hours late. */
    private static List<Row> delayed(List<Row> rows, Random random) {
        Map<Long, Long> arrivals = new TreeMap<>();
        rows.forEach(row -> arrivals.computeIfAbsent(row.time(), time -> time + random.nextInt(2 * HOUR)));
        return rows.stream()
                .sorted(Comparator.comparing((Row row) -> arrivals.get(row.time())))
                .toList();
    }

    private String newTopic(Job job) throws Exception {
        return Kafka.shared().newTopic(job.name().contains("GROUP") || job == Job.LATE_LABELS ? 1 : 2);
    }

    private String inTimeOrder(Job job, String name) {
        return job.options.replace("--alerts /dev/null", "--alerts " + folder.resolve(name + "-alerts"))
                + " --order time"
                + (job.options.contains("--forecast")
                        ? " --forecast-every 5 --forecasts " + folder.resolve(name + "-forecasts")
                        : "")
                + " --predictions " + folder.resolve(name);
    }

    /** Those that are of this time or earlier, or for a forecast were made by then. */
    private List<String> written(String name, long time) throws IOException {
        return !Files.exists(folder.resolve(name))
                ? List.of()
                : Otol.read(folder.resolve(name)).stream()
                        .filter(record ->
                                record.get(record.has("from") ? "from" : "ts").asLong() / 1000 <= time)
                        .map(JsonNode::toString)
                        .sorted()
                        .toList();
    }

    @ParameterizedTest
    @EnumSource
    void aTopicThatIsDelayedPausedAndResumedGivesWhatTheFileGives(Job job) throws Exception {
        Random random = new Random(job.name().hashCode());
        List<Row> rows = new ArrayList<>(job.rows(random));
        rows.replaceAll(row -> row.time() / HOUR == START / HOUR + 85 && job != Job.LATE_LABELS
                ? new Row(row.time(), row.line(), 5000)
                : row);
        Path file = Files.write(
                folder.resolve("in.jsonl"), rows.stream().map(Row::spelt).toList());
        Otol.run("run", inTimeOrder(job, "file"), "--input", file).succeeded();

        String topic = newTopic(job);
        List<Row> sent = delayed(rows, random);
        int from = 0;
        long settled = 0;
        for (int end : IntStream.concat(
                        random.ints(2, rows.size() / 4, rows.size() / 2).sorted(), IntStream.of(rows.size()))
                .toArray()) {
            Kafka.shared()
                    .sendAll(sent.subList(from, end).stream()
                            .map(row -> message(job, topic, row))
                            .toList());
            from = end;
            settled = sent.get(end - 1).time() - 8 * HOUR;
            long soFar = settled;
            int due = written("file", soFar).size();
            try (Otol.Background run = new Otol.Background(
                    "run",
                    inTimeOrder(job, "topic"),
                    "--max-delay 2h --idle-timeout 0 --checkpoint-interval 200ms --checkpoint-dir",
                    folder.resolve("state"),
                    "--input",
                    Kafka.shared().url(topic))) {
                run.awaitLines(folder.resolve("topic"), due + 3 * KEYS / 2);

                run.stop().succeeded();
            }
        }
        assertThat(written("topic", settled)).hasSizeGreaterThan(100).isEqualTo(written("file", settled));
        assertThat(written("topic-alerts", settled)).isEqualTo(written("file-alerts", settled));
        assertThat(written("topic-forecasts", settled)).isEqualTo(written("file-forecasts", settled));
        assertThat(written("file-alerts", settled).isEmpty()).isNotEqualTo(job.options.contains("--alerts"));
    }

    @ParameterizedTest
    @EnumSource
    void runsThatEachReadAGrowingTopicFromItsStartEndWithTheModelsOfTheFile(Job job) throws Exception {
        Random random = new Random(job.name().hashCode());
        List<Row> rows = job.rows(random);
        String topic = newTopic(job);
        Path models = folder.resolve("topic");
        int from = 0;
        for (int end : List.of(random.nextInt(rows.size() / 4, rows.size() - 20), rows.size())) {
            Kafka.shared()
                    .sendAll(delayed(rows.subList(from, end), random).stream()
                            .map(row -> message(job, topic, row))
                            .toList());
            Otol.run(
                            "run",
                            job.options,
                            "--order time --bounded --start earliest --input",
                            Kafka.shared().url(topic),
                            "--models",
                            models,
                            from == 0 ? "" : "--warm-start " + models)
                    .succeeded();
            from = end;
        }
        assertThat(statesIn(models))
                .hasSizeGreaterThanOrEqualTo(KEYS)
                .isEqualTo(run(job, rows, folder.resolve("file")).models());
    }

    private static Map<String, JsonNode> statesIn(Path models) throws IOException {
        return Otol.read(models).stream()
                .collect(Collectors.toMap(model -> model.get("key").asText(), model -> model.get("state")));
    }
}
