package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Child;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The archive as a user gets it: unpacked far from the checkout, with Java and no Maven. */
@Timeout(300)
class DistributionIT {
    @TempDir
    static Path folder;

    private static Path home;

    @BeforeAll
    static void unpack() throws Exception {
        Path spaced = Files.createDirectories(folder.resolve("my tools"));
        String name = "flink-otol-" + Child.version();
        try (Child tar = new Child(
                folder.resolve("out"),
                Map.of(),
                List.of("tar", "-xzf", "../target/" + name + "-bin.tar.gz", "-C", spaced.toString()))) {
            tar.awaitStatus(0);
        }
        home = spaced.resolve(name);
        Files.createDirectories(folder.resolve("tmp"));
        Path tools = Files.createDirectories(folder.resolve("bin"));
        Files.createSymbolicLink(tools.resolve("otol"), Path.of("../my tools", name, "bin/otol"));
        Files.createSymbolicLink(tools.resolve("java"), Path.of(Child.JAVA));
        for (String tool : List.of("bash", "readlink", "dirname", "mktemp")) {
            Files.createSymbolicLink(
                    tools.resolve(tool),
                    Arrays.stream(System.getenv("PATH").split(":", -1))
                            .map(entry -> Path.of(entry, tool))
                            .filter(Files::isExecutable)
                            .findFirst()
                            .orElseThrow());
        }
    }

    /** By its name alone, in the archive's own folder. */
    private static String otol(Object... words) throws Exception {
        List<String> command = new ArrayList<>(List.of("bash", "-c", "cd \"$0\" && exec otol \"$@\"", home.toString()));
        command.addAll(Otol.words(words));
        Map<String, String> environment = Map.of(
                "PATH",
                folder.resolve("bin").toString(),
                "JAVA_HOME",
                "",
                "TMPDIR",
                folder.resolve("tmp").toString(),
                "OTOL_JAVA_OPTS",
                Child.QUICK_START);
        try (Child run = new Child(folder.resolve("out"), environment, command)) {
            run.awaitStatus(0);
            assertThat(folder.resolve("tmp")).isEmptyDirectory();
            assertThat(run.output()).doesNotContain("INFO", "WARN", "SLF4J", "Exception");
            return run.output();
        }
    }

    @Test
    void theDemoFinishesQuietlyAndLeavesOnlyItsReport() throws Exception {
        assertThat(otol("demo --events 1000 --report", folder.resolve("report.html")))
                .contains("1,000 events predicted", "plain OGD", "D-Regret", "D-C-Risk");
        assertThat(folder.resolve("report.html")).content().contains("<svg");
    }

    @Test
    void theReadmesSqlPredictsAsTheCommandLineDoesForTheFile() throws Exception {
        String readme = Files.readString(Path.of("../README.md"));
        String sql = readme.substring(readme.indexOf("```sql\n") + 7).replaceFirst("(?s)```.*", "");
        assertThat(sql).hasLineCount(10);
        assertThat(home.resolve("example/sales.sql")).hasContent(sql);

        assertThat(predictions(otol("sql --file example/sales.sql")))
                .hasSize(360)
                .isEqualTo(predictions(
                        Otol.run("run --target units --key store --time day --input", home.resolve("example/sales.csv"))
                                .succeeded()
                                .out()));
    }

    private static List<String> predictions(String output) {
        return output.lines()
                .filter(line -> line.startsWith("{"))
                .map(Otol::parse)
                .map(row -> row.get("prediction") + " " + row.path("upper").asDouble())
                .toList();
    }

    @Test
    void itKnowsItsVersionAndItsJobJarHasTheFunctionButNoPlanner() throws Exception {
        assertThat(otol("--version")).isEqualTo("flink-otol " + Child.version() + "\n");
        assertThat(entries(home.resolve(Path.of(Child.jar("-job")).getFileName())))
                .contains("io/otol/flink/sql/Learn.class")
                .noneMatch(name -> name.startsWith("org/apache/flink/table/")
                        || name.contains("planner")
                        || name.startsWith("kafka/server/"));
    }

    @Test
    void theSourcesAndThePublicJavadocAreBuiltToo() throws Exception {
        assertThat(entries(Path.of(Child.jar("-sources")))).contains("io/otol/flink/OnlineLearning.java");
        assertThat(entries(Path.of(Child.jar("-javadoc"))))
                .contains("io/otol/flink/OnlineLearning.html")
                .noneMatch(name -> name.contains("/internal/"));
    }

    private static List<String> entries(Path jar) throws IOException {
        try (java.util.zip.ZipFile zip = new java.util.zip.ZipFile(jar.toFile())) {
            return zip.stream().map(entry -> entry.getName()).toList();
        }
    }
}
