package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Fifo;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.FileInputStream;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a local run keeps to itself: its state, its cluster and its end. */
@Timeout(120)
class LocalRunTest {
    @TempDir
    Path folder;

    private static String endless(Kafka kafka) throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(10, 2));
        return "run --checkpoint-interval 100ms --input " + kafka.url(topic);
    }

    @Test
    void aSecondRunOnTheSameStateOrExportIsRefusedAndChangesNothing() throws Exception {
        Path out = folder.resolve("out");
        String job = endless(Kafka.shared()) + " --predictions " + out;
        String state = "--checkpoint-dir " + folder.resolve("state");
        String models = "--models " + folder.resolve("models");
        try (Otol.Background first = new Otol.Background(job, state, models)) {
            first.awaitLines(out, 10);
            for (String shared : List.of(state, models, state + "/../state")) {
                Otol.Result second = Otol.run(job, "--bounded", shared);
                assertThat(second.status()).isEqualTo(2);
                assertThat(second.err()).hasLineCount(1).contains("another run");
            }
            first.stop().succeeded();
        }
        Otol.run(job, "--bounded", state, models).succeeded();
        assertThat(Otol.read(out)).hasSize(10);
    }

    @Test
    void anEndlessRunThatWritesToATopicGoesOnWhereItWasStopped() throws Exception {
        Kafka kafka = Kafka.shared();
        String input = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        String job =
                "run --checkpoint-interval 100ms --input " + kafka.url(input) + " --predictions " + kafka.url(output);
        List<String> said = new ArrayList<>();
        for (String more : List.of("", "--parallelism 2", "--checkpoint-dir none")) {
            kafka.send(input, Streams.labelled(3, 1).subList(said.size(), said.size() + 1));
            try (Otol.Background run = new Otol.Background(job, more)) {
                kafka.read(output, more.contains("none") ? 5 : said.size() + 1);
                said.add(run.stop().succeeded().err());
            }
        }
        Path state = Path.of(said.get(0).replaceFirst("(?s).*keeps its state in (.*?); .*", "$1"));
        assertThat(state).isDirectory().hasParent(Path.of("otol-state").toAbsolutePath());
        FileUtils.deleteDirectory(state.toFile());
        state.getParent().toFile().delete();
        assertThat(kafka.read(output, 5)).map(record -> record.get("t").asInt()).containsExactly(1, 2, 1, 2, 3);
        assertThat(said.get(2)).doesNotContain("keeps its state", "Resuming");
        assertThat(Path.of("none")).doesNotExist();
    }

    /** A later release must find the same folder. */
    @Test
    void theDefaultFolderGoesByWhatTellsJobsApart() {
        Function<String, Path> folderOf = more -> StateFolder.of(
                new CommandParser(Command.RUN).parse(Otol.words("--predictions kafka://127.0.0.1:1/out", more)),
                "events",
                "id");
        assertThat(Stream.of("", "--state-backend rocksdb --parallelism 2", "--metrics kafka://127.0.0.1:1/m")
                        .map(folderOf))
                .containsOnly(Path.of("otol-state/events-a15fa58080f1"));
        assertThat(Stream.of(
                                "",
                                "--target b",
                                "--key b",
                                "--algorithm ogd",
                                "--group b",
                                "--predictions kafka://127.0.0.1:1/b")
                        .map(folderOf))
                .doesNotHaveDuplicates();
    }

    @Test
    void withoutWebUiNothingAnswersOnTheRestPort() throws Exception {
        int port = Loopback.freePort(0);
        Path out = folder.resolve("out");
        try (Otol.Background run =
                new Otol.Background(endless(Kafka.shared()), "--predictions", out, "-D rest.bind-port=" + port)) {
            run.awaitLines(out, 10);
            assertThatThrownBy(() -> new Socket(InetAddress.getLoopbackAddress(), port).close())
                    .isInstanceOf(ConnectException.class);
            run.stop().succeeded();
        }
    }

    /** Nobody reads the pipe, so the checkpoint expires, and the task that writes there cannot be cancelled. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aFatalErrorOfTheTaskManagerEndsTheRun() throws Exception {
        Path stuck = Fifo.make(folder.resolve("stuck"));
        try (Otol.Background run = new Otol.Background(
                        "run --checkpoint-interval 50ms -D execution.checkpointing.timeout=500ms -D task.cancellation.timeout=200ms -D restart-strategy.type=fixed-delay -D restart-strategy.fixed-delay.attempts=100 --input",
                        Files.write(folder.resolve("in"), Streams.labelled(5000, 2)),
                        "--predictions",
                        stuck);
                InputStream unread = new FileInputStream(stuck.toFile())) {
            Otol.Result result = run.end();
            assertThat(result.status()).isEqualTo(1);
            assertThat(result.err()).contains("TaskManager has ended on a fatal error");
            assertThat(unread.available()).isPositive();
        }
    }
}
