package io.otol.flink.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.cli.local.Loopback;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Starts Flink's own programs, each in a JVM that has only what a distribution has in {@code lib}. {@code
 * -Dotol.flink.classpath=FILE} names the jars of another Flink.
 */
public final class Flink implements AutoCloseable {
    private static final String LIB =
            "(flink-(?!otol|connector-kafka|state-processor|avro)|frocksdb|slf4j|commons-|kryo|reflectasm|objenesis|minlog|snakeyaml-engine|javassist|jsr305|async-profiler|lz4|snappy|icu4j).*";

    /** A test may add to it, or take from it. */
    public final List<String> lib = new ArrayList<>();

    public final List<String> jvmOptions = new ArrayList<>();

    private final List<Child> children = new ArrayList<>();
    private final Path folder;
    private Child client;

    public Flink(Path folder) throws IOException {
        this.folder = folder;
        String other = System.getProperty("otol.flink.classpath");
        lib.addAll(
                other != null
                        ? List.of(Files.readString(Path.of(other)).strip().split(File.pathSeparator, -1))
                        : Child.dependencies().stream()
                                .filter(jar ->
                                        Path.of(jar).getFileName().toString().matches(LIB))
                                .toList());
        Files.writeString(folder.resolve("config.yaml"), """
                jobmanager: {rpc.address: 127.0.0.1, bind-host: 127.0.0.1, rpc.port: %d}
                rest: {address: 127.0.0.1, bind-address: 127.0.0.1, port: %d}
                heartbeat: {interval: 500ms, timeout: 20s}
                taskmanager:
                  host: 127.0.0.1
                  bind-host: 127.0.0.1
                  numberOfTaskSlots: 2
                  cpu.cores: 2
                  memory:
                    task: {heap.size: 512m, off-heap.size: 0m}
                    framework: {heap.size: 128m, off-heap.size: 128m}
                    managed.size: 256m
                    network: {min: 16m, max: 16m}
                    jvm-metaspace.size: 256m
                    jvm-overhead: {min: 192m, max: 192m}
                """.formatted(Loopback.freePort(0), Loopback.freePort(0)));
    }

    public void jobManager() throws Exception {
        start("org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", folder)
                .awaitOutput("Rest endpoint listening");
    }

    public Child taskManager() throws IOException {
        return start("org.apache.flink.runtime.taskexecutor.TaskManagerRunner", "--configDir", folder);
    }

    /** What a command of {@link FlinkClient} prints, once it has ended with this status. The first one fixes the client's lib and options. */
    public String cli(int status, Object... words) throws Exception {
        if (client == null) {
            // The tests' other classes must stay out of its reach.
            String name = FlinkClient.class.getName().replace('.', '/') + ".class";
            Path copy = folder.resolve("client").resolve(name);
            Files.createDirectories(copy.getParent());
            Files.copy(Path.of("target/test-classes", name), copy);
            lib.add(folder.resolve("client").toString());
            client = start(FlinkClient.class.getName());
        }
        int start = client.output().length();
        client.type(String.join("\t", Otol.words(words)));
        client.awaitOutput(FlinkClient.ENDED, start);
        String printed = client.output().substring(start);
        assertThat(printed).contains(FlinkClient.ENDED + status + ".");
        return printed;
    }

    public Child start(String mainClass, Object... words) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Child.JAVA,
                "-Xms192m",
                "-Xmx1g",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + folder));
        command.addAll(Otol.words(Child.QUICK_START));
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", String.join(File.pathSeparator, lib), mainClass));
        command.addAll(Otol.words(words));
        Child child = new Child(
                Files.createTempFile(folder, "flink", ".log"), Map.of("FLINK_CONF_DIR", folder.toString()), command);
        children.add(child);
        return child;
    }

    @Override
    public void close() {
        children.forEach(Child::close);
    }
}
