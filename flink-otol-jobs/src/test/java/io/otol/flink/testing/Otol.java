package io.otol.flink.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.cli.Main;
import io.otol.flink.internal.cli.StopRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.time.Deadline;

/** Runs the command line in this JVM. */
public final class Otol {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Otol() {}

    public record Result(int status, String out, String err) {
        public Result succeeded() {
            assertThat(status).as(err).isZero();
            return this;
        }

        public List<JsonNode> records() {
            return succeeded().out.lines().map(Otol::parse).toList();
        }
    }

    /** A run that goes on until it is stopped, as with Ctrl-C. */
    public static final class Background implements AutoCloseable {
        private final StopRequest stop = new StopRequest();
        private final FutureTask<Result> task;
        private final ByteArrayOutputStream out = new ByteArrayOutputStream();
        private final ByteArrayOutputStream err = new ByteArrayOutputStream();

        public Background(Object... words) {
            task = new FutureTask<>(() -> run(stop, words, out, err));
            new Thread(task).start();
        }

        /** So far, on both streams. */
        public String printed() {
            return err.toString(UTF_8) + out.toString(UTF_8);
        }

        /** Waits until the file has so many whole lines, or the run has ended. */
        public Background awaitLines(Path file, int lines) throws Exception {
            await(
                    lines + " lines in " + file,
                    () -> task.isDone()
                            || (Files.exists(file)
                                    && Files.readString(file)
                                                    .chars()
                                                    .filter(c -> c == '\n')
                                                    .count()
                                            >= lines));
            return this;
        }

        /** Waits until it ends by itself. */
        public Result end() throws InterruptedException, ExecutionException {
            return task.get();
        }

        public Result stop() throws InterruptedException, ExecutionException {
            stop.make();
            return task.get();
        }

        @Override
        public void close() throws ExecutionException {
            try {
                stop();
            } catch (InterruptedException e) {
                throw new ExecutionException(e);
            }
        }
    }

    /** A string is split at its spaces; anything else, such as a path, is one word. */
    public static Result run(Object... words) {
        return run(new StopRequest(), words, new ByteArrayOutputStream(), new ByteArrayOutputStream());
    }

    public static List<String> words(Object... words) {
        return Arrays.stream(words)
                .flatMap(word -> word instanceof String text
                        ? Arrays.stream(text.split(" ", -1)).filter(part -> !part.isEmpty())
                        : Stream.of(word.toString()))
                .toList();
    }

    private static Result run(StopRequest stop, Object[] words, ByteArrayOutputStream out, ByteArrayOutputStream err) {
        try (Printed printed = new Printed(out, err)) {
            return new Result(Main.run(words(words), stop), printed.out(), printed.err());
        }
    }

    public static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static List<JsonNode> read(Path file) throws IOException {
        return Files.readAllLines(file).stream().map(Otol::parse).toList();
    }

    /** Each key's records, in their order. */
    public static Map<String, List<JsonNode>> byKey(List<JsonNode> records) {
        return records.stream()
                .collect(Collectors.groupingBy(record -> record.path("key").asText()));
    }

    public static void await(String what, Callable<Boolean> condition) throws Exception {
        Deadline deadline = Deadline.fromNow(Duration.ofSeconds(Long.getLong("otol.patience", 180)));
        while (!condition.call()) {
            assertThat(deadline.hasTimeLeft()).as("waiting for %s", what).isTrue();
            Thread.sleep(50);
        }
    }
}
