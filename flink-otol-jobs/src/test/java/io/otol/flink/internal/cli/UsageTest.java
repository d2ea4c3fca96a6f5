package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.job.option.Section;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class UsageTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0}")
    @CsvSource(
            delimiter = '|',
            value = {
                "learn | there is no command",
                "run | --input SRC is missing",
                "run --input IN --algoritm ogd | the nearest are --algorithm",
                "run --input IN --algorithm sgd | --algorithm",
                "run --input IN --step fast | --step",
                "run --input IN --parallelism 0 | --parallelism",
                "run --input IN --label-timeout 5 | with a unit",
                "run --input IN --target prise | the nearest are price",
                "run --input IN --features price,y | give the answer away",
                "run --input IN --key @kafka | needs a topic",
                "run --input IN --max-delay 1s | needs --order time",
                "run --input IN --zone Mars/Olympus | --zone",
                "run --input IN --seasons day | --seasons needs a time",
                "run --input IN --forecast 3 | --forecast needs a time",
                "run --input IN --forecast 3 --time none | --forecast needs a time",
                "run --input IN --label-delay 1h | --label-delay needs a time",
                "run --input IN --forecast 10001 | from 1 to 10000",
                "run --input IN --label-delay 3651d | at most 3650d",
                "run --input IN --forecasts IN.out | needs --forecast",
                "run --input IN -D nonsense | key=value",
                "run --input IN -D parallelism.default=many | -D",
                "run --input IN --predictions IN | would overwrite",
                "run --input IN --metrics IN.out --rejected IN.out | would overwrite",
                "run --input IN --report IN/r.html | cannot write",
                "run --input IN --warm-start IN | --warm-start",
                "run --input IN --config IN | --config",
                "run --input IN.absent | there is no file",
                "run --input kafka://nowhere | kafka://host:port",
                "run --input IN --from-savepoint IN.absent | there is no savepoint",
                "compare --input IN --algorithms ogd,sgd | sgd",
                "paper --data IN | there is no file"
            })
    void wrongUsageGetsOneLineAndStatusTwo(String words, String message) throws IOException {
        Path input = Files.writeString(folder.resolve("in.csv"), "price,y\n1.5,2\n");
        Otol.Result result = Otol.run(words.replace("IN", input.toString()));
        assertThat(result.status()).as(result.err()).isEqualTo(2);
        assertThat(result.err().lines().filter(line -> !line.contains("(CSV)")))
                .singleElement()
                .asString()
                .startsWith("otol: ")
                .contains(message);
        assertThat(input).hasContent("price,y\n1.5,2\n");
    }

    @Test
    void ifNothingIsUsableTheStatusIsTwo() throws IOException {
        Otol.Result result = Otol.run(
                "run --input", Files.writeString(folder.resolve("in.csv"), "a,y\n" + "1,up\n2,down\n".repeat(500)));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err())
                .contains("1,000 records rejected", "--task classification", "nothing in")
                .containsSubsequence(
                        "Most records were rejected, 1,000 of them like", "--task classification", "0 events predicted")
                .hasLineCount(6);
    }

    @ParameterizedTest
    @CsvSource({"100, 1000, false", "600, 400, true"})
    void rejectionsAreWeighedAgainstRecordsAndNotAgainstBuckets(int bad, int good, boolean areMost) throws IOException {
        // The good rows fill three buckets, or leave hundreds of empty ones between them.
        String rows = IntStream.range(0, good)
                .mapToObj(i -> (1_700_000_000 + i * (areMost ? 9000 : 9)) + ",1\n")
                .collect(Collectors.joining());
        Otol.Result result = Otol.run(
                "run --every 1h --aggregate sum --input",
                Files.writeString(folder.resolve("in.csv"), "ts,y\n" + rows + "1700000000,many\n".repeat(bad)));
        assertThat(result.succeeded().err()).contains(bad + " records rejected");
        assertThat(result.err().contains("Most records were rejected")).isEqualTo(areMost);
    }

    @Test
    void aFileThatIsCutShortIsLearnedAsFarAsItGoesAndTheStatusIsTwo() throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(String.join("\n", Streams.labelled(5000, 2)).getBytes(UTF_8));
        }
        Otol.Result result = Otol.run(
                "run --input",
                Files.write(folder.resolve("in.gz"), Arrays.copyOf(zipped.toByteArray(), zipped.size() / 2)));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("cut short");
        assertThat(result.out().lines().count()).isBetween(2000L, 3000L);
    }

    @Test
    void theManualListsTheOptionsAsTheyAreDeclared() throws IOException {
        StringBuilder tables = new StringBuilder();
        for (Command command : Command.values()) {
            tables.append("\n## ")
                    .append(command.word())
                    .append("\n\n")
                    .append(command.help)
                    .append("\n");
            List<String> shared = new ArrayList<>();
            for (Section section : command.sections) {
                if (command != Command.RUN && Command.RUN.sections.contains(section)) {
                    shared.add(section.title());
                    continue;
                }
                tables.append(command == Command.RUN ? "\n### " + section.title() + "\n" : "")
                        .append("\n| option | meaning | default |\n|---|---|---|\n");
                section.options()
                        .forEach(option -> tables.append("| `" + (option.flag() + " " + option.valueName()).strip()
                                + "` | " + option.help() + " | " + option.defaultText() + " |\n"));
            }
            tables.append(
                    shared.isEmpty()
                            ? ""
                            : "\nIt also takes these sections of `run`: " + String.join("; ", shared) + ".\n");
        }
        Path manual = Path.of("../docs/options.md");
        String text = Files.readString(manual);
        String expected = text.substring(0, text.indexOf("\n## demo")) + tables;
        if (Boolean.getBoolean("otol.rewrite")) {
            Files.writeString(manual, expected);
        }
        assertThat(manual).as("mvn verify -Dotol.rewrite=true rewrites it").hasContent(expected);
    }
}
