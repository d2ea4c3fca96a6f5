package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What has become of a job's files while it stood still. */
@Timeout(120)
class FileResumeTest {
    private static final int EVENTS = 8000;
    private static final List<String> LINES = Streams.labelled(EVENTS, 3);

    @TempDir
    static Path folder;

    private static Path input;
    private static Path output;
    private static byte[] written;

    /** The learner is slow and the buffers are small, so the stop comes in mid-file. */
    @BeforeAll
    static void stopInTheMiddle() throws Exception {
        input = Files.write(folder.resolve("in"), LINES);
        output = folder.resolve("out");
        try (Otol.Background job = new Otol.Background(
                job(),
                "--checkpoint-dir",
                folder.resolve("state"),
                "--algorithm ot-ogd --hidden 16 --construct-iterations 1000 -D taskmanager.memory.segment-size=4kb")) {
            assertThat(job.awaitLines(output, 10).stop().succeeded().err()).contains("The savepoint is in");
        }
        written = Files.readAllBytes(output);
    }

    private static String job() {
        return "run --input " + input + " --predictions " + output;
    }

    private static Otol.Result resume(String more) {
        return Otol.run(
                job(),
                "--algorithm ot-ogd --hidden 16 --construct-iterations 1 --from-savepoint",
                folder.resolve("state"),
                more);
    }

    @BeforeEach
    void putTheFilesBack() throws IOException {
        Files.write(input, LINES);
        Files.write(output, written);
    }

    private static void assertRefused(String... words) {
        Otol.Result result = resume("");
        assertThat(result.status()).as(result.err()).isEqualTo(2);
        assertThat(result.err()).contains(words).contains("--accept-loss");
    }

    @Test
    void anInputThatHasGrownIsReadOn() throws IOException {
        Files.write(input, LINES.subList(0, 7), StandardOpenOption.APPEND);
        resume("").succeeded();

        assertThat(Otol.read(output)).hasSize(EVENTS + 7);
    }

    /** The later options win. */
    private static String movedTo(Path other) throws IOException {
        return "--input " + Files.move(input, other.resolve("in")) + " --predictions "
                + Files.move(output, other.resolve("out"));
    }

    @Test
    void filesThatHaveMovedAreKnownByTheirContent(@TempDir Path other) throws IOException {
        Files.writeString(output, "{\"written\":\"after the checkpoint\"}\n", StandardOpenOption.APPEND);
        assertThat(resume(movedTo(other)).succeeded().err()).contains("8,000 events predicted");
        assertThat(Otol.read(other.resolve("out"))).hasSize(EVENTS).allMatch(record -> record.has("prediction"));
    }

    @Test
    void anInputThatHasMovedAndChangedIsNotLearnedAgain(@TempDir Path other) throws IOException {
        Files.write(input, LINES.subList(1, EVENTS));
        Otol.Result result = resume(movedTo(other));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("replaced or changed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--predictions", "--metrics"})
    void aRestoreEmptiesNoOtherFile(String option, @TempDir Path other) throws IOException {
        Path precious = Files.writeString(other.resolve("precious"), "{}\n");
        Otol.Result result = resume(option + " " + precious);
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("is not the file");
        assertThat(precious).hasContent("{}");
    }

    @Test
    void anotherInputIsReadFromItsStartAndTheUnfinishedOneIsNamed(@TempDir Path other) throws IOException {
        Path next = Files.write(other.resolve("next"), LINES.subList(1, 6));

        assertThat(resume("--input " + next).succeeded().err()).contains("records of " + input, "is not learned");
        assertThat(Otol.read(output))
                .hasSize((int) new String(written, UTF_8).lines().count() + 5);
    }

    @Test
    void aJobsOwnFolderDoesNotLetItLeaveAFileUnfinished(@TempDir Path other) throws IOException {
        FileUtils.copyDirectory(
                folder.resolve("state").toFile(), other.resolve("state").toFile());
        String tomorrow = job() + " --algorithm ot-ogd --hidden 16 --construct-iterations 1 --checkpoint-dir "
                + other.resolve("state") + " --input " + Files.write(other.resolve("next"), LINES.subList(1, 6));

        Otol.Result refused = Otol.run(tomorrow);

        assertThat(refused.status()).as(refused.err()).isEqualTo(2);
        assertThat(refused.err()).contains("records of " + input, "finish that file first");
        assertThat(output).hasBinaryContent(written);
        Otol.run(tomorrow, "--accept-loss").succeeded();
        assertThat(Otol.read(output))
                .hasSize((int) new String(written, UTF_8).lines().count() + 5);
    }

    @Test
    void anInputThatWasReplacedIsNoticed() throws IOException {
        Files.write(input, LINES.subList(1, EVENTS));
        assertRefused(input.toString(), "replaced or changed");

        Files.write(input, LINES.subList(0, 5));
        assertRefused(input.toString(), "replaced or changed");
        resume("--accept-loss").succeeded();
        assertThat(Otol.read(output))
                .hasSize((int) new String(written, UTF_8).lines().count() + 5);
    }

    @Test
    void anOutputThatHasBecomeShorterIsNotAppendedToInMidLine() throws IOException {
        Files.write(output, Arrays.copyOf(written, written.length - 10));
        assertRefused(output.toString(), "that the stored job had written");
        assertThat(output).hasSize(written.length - 10L);

        resume("--accept-loss").succeeded();
        assertThat(Otol.read(output)).hasSize(EVENTS - 1);
    }

    @Test
    void anOutputThatWasReplacedIsNotCutBack() throws IOException {
        String other = "\n".repeat(2 * written.length);
        Files.writeString(output, other);

        assertRefused("is not the file");
        assertThat(output).hasSize(other.length());
    }

    @Test
    void anOutputThatWasMovedAwayStartsAgainWithANote() throws IOException {
        Files.delete(output);

        assertThat(resume("").succeeded().err()).contains("is gone or empty");
        assertThat(Otol.read(output))
                .hasSize(EVENTS - (int) new String(written, UTF_8).lines().count());
    }

    @ParameterizedTest
    @ValueSource(strings = {"--predictions", "--metrics", "--summary"})
    @EnabledOnOs(OS.LINUX)
    void aFullDiskEndsTheRunByName(String option) {
        Otol.Result result = Otol.run(job(), option, "/dev/full --checkpoint-dir", folder.resolve("full" + option));

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err())
                .contains("cannot write /dev/full: No space left on device")
                .doesNotContain("restarts");
    }
}
