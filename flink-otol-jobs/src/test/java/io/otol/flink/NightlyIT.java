package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Child;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A nightly run, which replaces the export that it starts from, is interrupted at a seeded point and then run again. */
@Timeout(180)
@EnabledOnOs(OS.LINUX)
class NightlyIT {
    private static final int KEYS = 300;

    /** A pipe holds as much, so the run is never more than this ahead of its reader. */
    private static final int PIPE_BYTES = 1 << 16;

    @TempDir
    static Path undisturbed;

    private static byte[] lastNight;
    private static int printed;

    @TempDir
    Path folder;

    enum Mishap {
        KILL,
        FULL_DISK,
        CLOSED_PIPE
    }

    @BeforeAll
    static void runUndisturbed() throws IOException {
        List<String> lines = Streams.labelled(20 * KEYS, KEYS);
        Otol.run(
                        "run --input",
                        Files.write(undisturbed.resolve("first"), lines.subList(0, 10 * KEYS)),
                        "--models",
                        undisturbed.resolve("models"))
                .succeeded();
        lastNight = Files.readAllBytes(undisturbed.resolve("models"));
        Files.write(undisturbed.resolve("tonight"), lines.subList(10 * KEYS, 20 * KEYS));
        printed = Otol.run(nightly(undisturbed)).succeeded().out().length();
    }

    /** Each key's metrics are printed as its model is exported, so a reader of standard output can pick a point in the closing pass too. */
    private static String nightly(Path folder) {
        return "run --input " + undisturbed.resolve("tonight") + " --warm-start " + folder.resolve("models")
                + " --models " + folder.resolve("models") + " --metrics - --metrics-every 7 --predictions "
                + folder.resolve("predictions");
    }

    @ParameterizedTest
    @CsvSource({
        "KILL, 1, false",
        "KILL, 2, true",
        "FULL_DISK, 3, false",
        "FULL_DISK, 4, true",
        "CLOSED_PIPE, 5, false",
        "CLOSED_PIPE, 6, true"
    })
    void theLastGoodExportSurvivesAndTheSameCommandGivesTheUndisturbedResult(
            Mishap mishap, int seed, boolean checkpoints) throws Exception {
        Path models = Files.write(folder.resolve("models"), lastNight);
        String job = nightly(folder)
                + (checkpoints ? " --checkpoint-interval 20ms --checkpoint-dir " + folder.resolve("state") : "");
        SplittableRandom random = new SplittableRandom(seed);
        Path err = folder.resolve("err");
        Process run = new ProcessBuilder(Child.command("-Djava.io.tmpdir=" + folder, job))
                .redirectError(err.toFile())
                .start();
        try {
            run.getInputStream().readNBytes(1 + random.nextInt(printed - 2 * PIPE_BYTES));
            switch (mishap) {
                case KILL -> run.destroyForcibly();
                case CLOSED_PIPE -> run.getInputStream().close();
                case FULL_DISK -> {
                    // From now on no file grows past this size, which the export would.
                    String limit = "--fsize=" + (PIPE_BYTES + random.nextInt(lastNight.length / 2));
                    assertThat(new ProcessBuilder("prlimit", "--pid", Long.toString(run.pid()), limit)
                                    .start()
                                    .waitFor())
                            .isZero();
                    run.getInputStream().transferTo(OutputStream.nullOutputStream());
                }
            }
            assertThat(run.waitFor()).as(Files.readString(err)).isEqualTo(mishap == Mishap.KILL ? 137 : 1);
        } finally {
            run.destroyForcibly();
        }
        assertThat(models).hasBinaryContent(lastNight);

        Otol.run(job).succeeded();

        assertThat(models).hasSameBinaryContentAs(undisturbed.resolve("models"));
        assertThat(folder.resolve("predictions")).hasSameBinaryContentAs(undisturbed.resolve("predictions"));
        assertThat(folder).isDirectoryNotContaining("glob:**/.models*");
    }
}
