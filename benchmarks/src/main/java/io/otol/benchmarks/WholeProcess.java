package io.otol.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.cli.local.Scratch;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** {@code ./otol run} on files, from the start of the launcher to its exit. */
final class WholeProcess {
    private static final int WIDTH = 8;

    private WholeProcess() {}

    static void run() throws Exception {
        Results.header("`./otol run`", "heap", "seconds");
        try (Scratch scratch = new Scratch()) {
            Path file = scratch.path().resolve("input");
            writeTable(file, 1000, 1);
            measure("1,000 rows", "512m", 5, file, 1000);
            writeTable(file, 1_000_000, 1000);
            measure("1 million rows", "512m", 3, file, 1_000_000);
            writeTable(file, 10_000_000, 1000);
            measure("10 million rows", "512m", 1, file, 10_000_000);
            writeTable(file, 4_000_000, 1_000_000);
            measure(
                    "4 million rows of 1 million keys, `d-ogd`, a checkpoint every 5 s",
                    "3g",
                    1,
                    file,
                    4_000_000,
                    "--algorithm",
                    "d-ogd",
                    "--checkpoint-interval",
                    "5s",
                    "-D",
                    "restart-strategy.type=none");
            writeTable(file, 4_000_000, 200_000);
            measure("200,000 keys in turn, 20 rows each", "4g", 1, file, 4_000_000);
            measure("the same on RocksDB", "1g", 1, file, 4_000_000, "--state-backend", "rocksdb");
            compareOnJson(file);
            Files.writeString(
                    file,
                    "{\"x\":\"" + "a".repeat(200 << 20) + "\"}\n{\"x\":" + "[".repeat(100_000) + "\n"
                            + "{\"x\":[1],\"y\":1}\n".repeat(10));
            measure("a 200 MB line, JSON nested 100,000 deep, and 10 events", "512m", 3, file, 10);
        }
    }

    /** What buckets cost where they add nothing up: a million hourly rows of 1,000 keys, each alone in its bucket. */
    static void buckets() throws Exception {
        int rows = 1_000_000;
        Pool pool = new Pool(WIDTH, false);
        Results.header("`./otol run`", "seconds", "events/s");
        try (Scratch scratch = new Scratch()) {
            Path file = scratch.path().resolve("input");
            try (Writer out = Files.newBufferedWriter(file)) {
                out.write("key,ts,y\n");
                for (int row = 0; row < rows; row++) {
                    out.write(row % Generator.KEYS + "," + (1_767_571_200 + 3600 * (row / Generator.KEYS)) + ","
                            + (float) pool.labels[row % Pool.SIZE] + "\n");
                }
            }
            Map<String, Callable<Double>> measures = new LinkedHashMap<>();
            measures.put("each row by itself", () -> seconds("2g", file, rows));
            measures.put(
                    "`--every 1h --aggregate sum`",
                    () -> seconds("2g", file, rows, "--every", "1h", "--aggregate", "sum"));
            Results.inTurns(measures, Results.ROUNDS)
                    .forEach((name, seconds) -> Results.row(
                            name, Results.percentile(seconds, 0.5), rows / Results.percentile(seconds, 0.5)));
        }
    }

    private static void compareOnJson(Path file) throws Exception {
        int events = 1_500_000;
        List<String> bodies = IntStream.range(0, Pool.SIZE)
                .mapToObj(new Pool(Generator.WIDTH, false)::json)
                .toList();
        try (Writer out = Files.newBufferedWriter(file)) {
            for (int i = 0; i < events; i++) {
                out.write("{\"key\":\"k" + i % Generator.KEYS + "\"," + bodies.get(i % Pool.SIZE) + "}\n");
            }
        }
        Map<String, Callable<Double>> measures = new LinkedHashMap<>();
        for (String algorithm : List.of("ogd", "auto")) {
            measures.put(algorithm, () -> seconds("512m", file, events, "--algorithm", algorithm));
        }
        Results.inTurns(measures, Results.ROUNDS)
                .forEach((algorithm, seconds) -> Results.row(
                        "1.5 million JSON events with d = 32, `" + algorithm + "`",
                        "512m",
                        Results.percentile(seconds, 0.5)));
    }

    private static void writeTable(Path file, int rows, int keys) throws IOException {
        Pool pool = new Pool(WIDTH, false);
        List<String> cells = IntStream.range(0, Pool.SIZE)
                .mapToObj(i -> DoubleStream.concat(Arrays.stream(pool.features[i]), DoubleStream.of(pool.labels[i]))
                        .mapToObj(value -> String.format(Locale.ROOT, ",%.4f", value))
                        .collect(Collectors.joining()))
                .toList();
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("key,a,b,c,d,e,f,g,h,y\n");
            for (int row = 0; row < rows; row++) {
                out.write(row % keys + cells.get(row % Pool.SIZE) + "\n");
            }
        }
    }

    private static void measure(String name, String heap, int rounds, Path file, long learned, String... options)
            throws Exception {
        double[] seconds = new double[rounds];
        for (int round = 0; round < rounds; round++) {
            seconds[round] = seconds(heap, file, learned, options);
        }
        Results.row(name, heap, Results.percentile(seconds, 0.5));
    }

    private static double seconds(String heap, Path file, long learned, String... options) throws Exception {
        Path summary = file.resolveSibling("summary");
        List<String> command = new ArrayList<>(List.of(
                Benchmarks.home().resolve("otol").toString(),
                "run",
                "--input",
                file.toString(),
                "--summary",
                summary.toString()));
        command.addAll(List.of(options));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(file.resolveSibling("log").toFile());
        builder.environment().put("OTOL_JAVA_OPTS", "-Xmx" + heap);
        long start = System.nanoTime();
        int status = builder.start().waitFor();
        double seconds = (System.nanoTime() - start) / 1e9;
        if (status != 0
                || new ObjectMapper().readTree(summary.toFile()).path("learned").asLong() != learned) {
            throw new IllegalStateException(command + " failed: " + Files.readString(file.resolveSibling("log")));
        }
        return seconds;
    }
}
