package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.client.deployment.application.ApplicationDispatcherBootstrap;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.util.concurrent.ScheduledExecutorServiceAdapter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flink's own bootstrap of Application Mode runs our {@code main}, as it does after each failover of the JobManager. */
@Timeout(120)
class ApplicationModeTest {
    private final JobID id = new JobID();
    private final ScheduledExecutorService executor = Executors.newScheduledThreadPool(2);
    private MiniCluster cluster;
    private DispatcherGateway dispatcher;
    private boolean submitsFailedJob;

    @TempDir
    Path folder;

    @BeforeEach
    @SuppressWarnings("unchecked")
    void startCluster() throws Exception {
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(Configuration.fromMap(Map.of(
                        "rest.bind-port",
                        "0",
                        "rest.bind-address",
                        Loopback.HOST,
                        "jobmanager.bind-host",
                        Loopback.HOST,
                        "taskmanager.bind-host",
                        Loopback.HOST)))
                .setCommonBindAddress(Loopback.HOST)
                .build());
        cluster.start();
        java.lang.reflect.Method gateway = MiniCluster.class.getDeclaredMethod("getDispatcherGatewayFuture");
        gateway.setAccessible(true);
        dispatcher = ((CompletableFuture<DispatcherGateway>) gateway.invoke(cluster)).get();
    }

    @AfterEach
    void stopCluster() throws Exception {
        executor.shutdownNow();
        cluster.close();
    }

    /** Waits until {@code main} has returned or thrown, and returns the application's end. */
    @SuppressWarnings("unchecked")
    private CompletableFuture<Void> runMain(List<JobID> recovered, String words) throws Exception {
        Configuration settings = Configuration.fromMap(Map.of(
                "execution.target",
                "embedded",
                "$internal.pipeline.job-id",
                id.toHexString(),
                "execution.shutdown-on-application-finish",
                "false",
                "execution.submit-failed-job-on-application-error",
                Boolean.toString(submitsFailedJob),
                "client.retry-period",
                "50ms"));
        PackagedProgram program = PackagedProgram.newBuilder()
                .setEntryPointClassName(ClusterMain.class.getName())
                .setArguments(Otol.words(words).toArray(String[]::new))
                .build();
        ApplicationDispatcherBootstrap bootstrap = new ApplicationDispatcherBootstrap(
                program, recovered, settings, dispatcher, new ScheduledExecutorServiceAdapter(executor), failure -> {});
        ((Future<?>) peek(bootstrap, "getApplicationExecutionFuture")).get();
        return (CompletableFuture<Void>) peek(bootstrap, "getApplicationCompletionFuture");
    }

    private static Object peek(Object bootstrap, String getter) throws ReflectiveOperationException {
        java.lang.reflect.Method method = bootstrap.getClass().getDeclaredMethod(getter);
        method.setAccessible(true);
        return method.invoke(bootstrap);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRecoveredJobGoesOnWithoutWhatItsSubmissionNeeded(boolean underTheOperator) throws Exception {
        submitsFailedJob = underTheOperator;
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        Path models = Files.copy(ReleasedJobsTest.VERSION_1.resolve("jobs/ogd/models.jsonl"), folder.resolve("models"));
        String job = "run --algorithm ogd --predictions /dev/null --warm-start " + models + " --input ";
        assertThat(runMain(List.of(), job + kafka.url(topic))).isNotDone();

        // Any failure of the broker reaches main as this does, and an absent one takes ten seconds to tell.
        assertThat(runMain(List.of(id), job + kafka.url(topic + "-gone"))).isNotDone();
        Files.delete(models);
        assertThat(runMain(List.of(id), job + kafka.url(topic))).isNotDone();
        assertThat(cluster.listJobs().get())
                .singleElement()
                .matches(listed -> !listed.getJobState().isTerminalState());
    }

    @Test
    void aFirstSubmissionStillFailsWithTheReasonAndLeavesNoJob() throws Exception {
        CompletableFuture<Void> application = runMain(List.of(), "run --input " + folder.resolve("absent"));

        assertThatThrownBy(application::get).rootCause().hasMessageContaining("there is no file");
        assertThat(cluster.listJobs().get()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "run --input absent.csv, there is no file absent.csv",
        "run --inpt a, --input",
        "demo, on a cluster the command is run"
    })
    void underTheKubernetesOperatorAMistakeIsAFailedJobWithOurMessage(String words, String message) throws Exception {
        submitsFailedJob = true;

        assertThat(runMain(List.of(), words)).failsWithin(Duration.ofMinutes(1));

        assertThat(cluster.listJobs().get()).hasSize(1);
        assertThat(cluster.requestJobResult(id)
                        .get()
                        .getSerializedThrowable()
                        .orElseThrow()
                        .getFullStringifiedStackTrace())
                .contains(message);
        assertThat(cluster.getJobStatus(id).get()).isEqualTo(JobStatus.FAILED);
    }
}
