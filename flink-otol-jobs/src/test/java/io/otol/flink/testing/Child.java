package io.otol.flink.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.cli.Main;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Another JVM, or the launcher, with its output in a file. */
public final class Child implements AutoCloseable {
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    /** Those of this JVM, which make a start quicker. */
    public static final String QUICK_START = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(option -> option.startsWith("-XX:"))
            .collect(Collectors.joining(" "));

    private static Path archive;

    private final Process process;
    private final Path output;

    public Child(Path output, Map<String, String> environment, List<String> command) throws IOException {
        this.output = output;
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
    }

    /** The command line as the launcher starts it, but on the jars that this build made. */
    public static Child otol(Path output, String jvmOptions, Object... words) throws IOException {
        return new Child(output, Map.of(), command(jvmOptions, words));
    }

    private static String classpath() throws IOException {
        return Stream.concat(Stream.of(jar("")), dependencies().stream())
                .collect(Collectors.joining(File.pathSeparator));
    }

    public static Child otolOn(String classpath, Path output, String jvmOptions, Object... words) throws IOException {
        return new Child(output, Map.of(), commandOn(classpath, jvmOptions, words));
    }

    public static List<String> command(String jvmOptions, Object... words) throws IOException {
        return commandOn(classpath(), "-XX:SharedArchiveFile=" + classArchive() + " " + jvmOptions, words);
    }

    /** The classes that a demo loads. As in the launcher, they make each later start quicker. */
    private static synchronized Path classArchive() throws IOException {
        if (archive == null) {
            archive = Path.of("target/children.jsa");
            List<String> demo = commandOn(classpath(), "-XX:ArchiveClassesAtExit=" + archive, "demo --events 100");
            try (Child training = new Child(Path.of("target/children.log"), Map.of(), demo)) {
                assertThat(training.process.onExit().join().exitValue())
                        .as(training.output())
                        .isZero();
            }
        }
        return archive;
    }

    private static List<String> commandOn(String classpath, String jvmOptions, Object... words) {
        List<String> command = new ArrayList<>(List.of(JAVA, "-cp", classpath));
        command.addAll(Otol.words(QUICK_START, jvmOptions, Main.class.getName()));
        command.addAll(Otol.words(words));
        return command;
    }

    /** @param suffix empty for the thin jar */
    public static String jar(String suffix) throws IOException {
        return Path.of("target", "flink-otol-jobs-" + version() + suffix + ".jar")
                .toAbsolutePath()
                .toString();
    }

    /** That of this build. An older one may have left its jars too. */
    public static String version() throws IOException {
        Properties built = new Properties();
        try (InputStream in = Files.newInputStream(Path.of("target/maven-archiver/pom.properties"))) {
            built.load(in);
        }
        return built.getProperty("version");
    }

    public static List<String> dependencies() throws IOException {
        String both = Files.readString(Path.of("target/classpath-compile.txt"))
                + File.pathSeparator
                + Files.readString(Path.of("target/classpath-runtime.txt"));
        return Arrays.stream(both.split(File.pathSeparator, -1)).distinct().toList();
    }

    public String output() throws IOException {
        return new String(Files.readAllBytes(output), UTF_8);
    }

    public void type(String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    public void awaitOutput(String text) throws Exception {
        awaitOutput(text, 0);
    }

    public void awaitOutput(String text, int from) throws Exception {
        Otol.await("'" + text + "' in " + output, () -> {
            boolean alive = process.isAlive();
            boolean found = output().indexOf(text, from) >= 0;
            assertThat(found || alive).as(output()).isTrue();
            return found;
        });
    }

    public void awaitStatus(int status) throws Exception {
        try {
            process.waitFor();
        } catch (InterruptedException timedOut) {
            throw new AssertionError("it has not ended:\n" + output(), timedOut);
        }
        assertThat(process.exitValue()).as("%s", output()).isEqualTo(status);
    }

    /** Asks it to stop, as Ctrl-C does. */
    public void terminate() {
        process.destroy();
    }

    /** As {@code kill -9}. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
