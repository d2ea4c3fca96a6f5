package io.otol.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.testing.Otol;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.TemporaryClassLoaderContext;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The Java of the manual compiles, and runs. */
@Timeout(120)
class ManualTest {
    private static final Pattern BLOCK = Pattern.compile("(?s)```java\\n(.*?)```");

    /** What the pages take for granted, around one of their blocks. */
    private static final String PROGRAM = """
        import io.otol.core.*;
        import io.otol.core.part.*;
        import io.otol.flink.*;
        import io.otol.flink.record.*;
        import java.nio.file.Path;
        import java.time.*;
        import java.util.*;
        import org.apache.flink.api.java.tuple.Tuple2;
        import org.apache.flink.streaming.api.datastream.DataStream;
        import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

        public class Page {
            public record Sale(String store, double price, String day, double units) {}

            static LearnerSpec spec = LearnerSpec.builder().build();
            static Features features = Features.builder().number("price", 3.5).build();
            static Features promotion = Features.builder().number("price", 2.5).build();
            static long today = 1_780_000_000_000L, friday = today + 86_400_000, epochMillis = today;
            static double units = 12, load = 7;
            static DataStream<Sale> sales;
            static DataStream<Event> events;

            public static void run(StreamExecutionEnvironment env) throws Exception {
                sales = env.fromData(new Sale("harbour", 3.5, "mon", 12));
                events = env.fromData(Event.labelled("harbour", features, units).withTime(today));
                %s
            }
        }
        """;

    @TempDir
    Path folder;

    static List<Named<String>> blocks() throws IOException {
        List<Named<String>> blocks = new ArrayList<>();
        try (Stream<Path> pages = Files.list(Path.of("../docs"))) {
            for (Path page : Stream.concat(Stream.of(Path.of("../README.md")), pages)
                    .filter(path -> path.toString().endsWith(".md"))
                    .sorted()
                    .toList()) {
                BLOCK.matcher(Files.readString(page))
                        .results()
                        .forEach(block -> blocks.add(Named.of(page.getFileName().toString(), block.group(1))));
            }
        }
        return blocks;
    }

    @ParameterizedTest
    @MethodSource("blocks")
    @SuppressWarnings("try")
    void compilesAndRuns(String block) throws Exception {
        Path models = folder.resolve("models.jsonl");
        if (block.contains("models.jsonl")) {
            Otol.run(
                            "run --models",
                            models,
                            "--input",
                            Files.writeString(folder.resolve("in.csv"), "key,price,y\nharbour,3,12\nharbour,4,9\n"))
                    .succeeded();
        }
        Path source = Files.writeString(
                folder.resolve("Page.java"), PROGRAM.formatted(block.replace("models.jsonl", models.toString())));
        ByteArrayOutputStream errors = new ByteArrayOutputStream();

        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                errors,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                source.toString()))
                .as(() -> errors.toString(UTF_8))
                .isZero();

        try (URLClassLoader loader = new URLClassLoader(
                        new URL[] {folder.toUri().toURL()}, getClass().getClassLoader());
                TemporaryClassLoaderContext unused = TemporaryClassLoaderContext.of(loader)) {
            Configuration settings = new Configuration();
            boolean isJob = block.contains("OnlineLearning");
            try (LocalCluster cluster = isJob ? new LocalCluster(settings) : null) {
                StreamExecutionEnvironment env =
                        isJob ? cluster.environment(settings) : new StreamExecutionEnvironment();
                loader.loadClass("Page")
                        .getMethod("run", StreamExecutionEnvironment.class)
                        .invoke(null, env);
                if (isJob) {
                    StreamGraph graph = env.getStreamGraph();
                    graph.setClasspath(List.of(loader.getURLs()));
                    cluster.submit(graph, settings).join();
                }
            }
        }
    }
}
