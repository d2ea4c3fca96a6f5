package io.otol.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** Runs {@code ./otol run} on a file, as a user does. */
final class Launcher {
    private Launcher() {}

    /** The records on its standard output. No row may be rejected. */
    static List<JsonNode> run(Path file, String options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                List.of(Benchmarks.home().resolve("otol").toString(), "run", "--input", file.toString()));
        command.addAll(List.of(options.split(" ", -1)));
        Process process = new ProcessBuilder(command).start();
        List<JsonNode> records = new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(process.getInputStream())
                .readAll();
        String said = new String(process.getErrorStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0 || !said.contains("\n0 records rejected")) {
            throw new IllegalStateException(said);
        }
        return records;
    }

    /** The rows of one of the tables in {@code benchmarks}, its header first. */
    static List<List<String>> table(String name) throws IOException {
        return Files.readAllLines(Benchmarks.home().resolve("benchmarks").resolve(name)).stream()
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
    }

    /** The same for the lines of a CSV file. */
    static List<JsonNode> run(List<String> lines, String options) throws IOException, InterruptedException {
        Path file = Files.write(Files.createTempFile("benchmark", ".csv"), lines);
        try {
            return run(file, options);
        } finally {
            Files.delete(file);
        }
    }

    /** Of a gzipped file. */
    static List<String> lines(Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }
}
