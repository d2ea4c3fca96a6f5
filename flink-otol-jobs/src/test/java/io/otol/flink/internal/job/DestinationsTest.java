package io.otol.flink.internal.job;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@DisabledOnOs(OS.WINDOWS)
class DestinationsTest {
    @TempDir
    Path folder;

    private Arguments with(Arguments arguments, Option<?> option, String name) {
        return arguments.with(option, folder.resolve(name).toString());
    }

    private void assertRefused(Arguments arguments, String output, String message) {
        Stream.of(Options.PREDICTIONS, Options.SUMMARY, Options.LOG)
                .forEach(option -> assertThatThrownBy(() -> Destinations.check(with(arguments, option, output)))
                        .isInstanceOf(UsageException.class)
                        .hasMessageContaining(message));
    }

    /** Each option that names a file and is no output, so that a new one cannot be forgotten. */
    static Stream<Named<Option<?>>> readers() throws IllegalAccessException {
        List<Option<?>> readers = new ArrayList<>(List.of(Options.HOLIDAYS));
        for (java.lang.reflect.Field field : Options.class.getFields()) {
            if (field.get(null) instanceof Option<?> option
                    && option.valueName().matches("FILE|SRC")
                    && !option.name().matches("summary|report|log")) {
                readers.add(option);
            }
        }
        return readers.stream().map(option -> Named.of(option.flag(), option));
    }

    @ParameterizedTest
    @MethodSource("readers")
    void noOutputTakesThePlaceOfAFileThatIsReadByAnyOfItsNames(Option<?> reader) throws IOException {
        Path file = Files.writeString(folder.resolve("read"), "a=1");
        Files.createSymbolicLink(folder.resolve("soft"), file);
        Files.createLink(folder.resolve("hard"), file);
        Stream.of("read", "soft", "hard")
                .forEach(name -> assertRefused(with(Arguments.NONE, reader, "read"), name, "also " + reader.flag()));
        Destinations.check(with(with(Arguments.NONE, reader, "read"), Options.PREDICTIONS, "other"));
    }

    @Test
    void norOfAPartOfAFolderHoweverItIsReached() throws IOException {
        Path parts = Files.createDirectory(folder.resolve("parts"));
        Files.writeString(parts.resolve("one"), "1");
        Files.createSymbolicLink(parts.resolve("two"), Files.writeString(folder.resolve("outside"), "2"));
        Files.createSymbolicLink(folder.resolve("link"), parts);
        Files.createSymbolicLink(folder.resolve("dangling"), parts.resolve("new"));
        Arguments direct = with(Arguments.NONE, Options.INPUT, "parts");
        Stream.of("link/one", "link/new/deep", "dangling")
                .forEach(name -> assertRefused(direct, name, "which is read"));
        assertRefused(with(Arguments.NONE, Options.INPUT, "link"), "parts/one", "which is read");
        assertRefused(direct, "outside", "a part of --input");
        assertThatThrownBy(() -> Destinations.check(with(direct, Options.CHECKPOINT_DIR, "link/state")))
                .hasMessageContaining("which is read");
    }

    @Test
    void norOfATruststoreOrASavepoint() throws IOException {
        Files.writeString(
                folder.resolve("client"), "ssl.truststore.location=" + Files.createFile(folder.resolve("trust")));
        assertRefused(with(Arguments.NONE, Options.KAFKA_CONFIG, "client"), "trust", "named in --kafka-config");
        Arguments resumed = with(Arguments.NONE, Options.FROM_SAVEPOINT, "state");
        assertRefused(resumed, "state/savepoint-1/_metadata", "a file of --from-savepoint");
        Destinations.check(with(resumed, Options.PREDICTIONS, "state/predictions.jsonl"));
    }

    @Test
    void twoOutputsThatDoNotExistYetAreKnownToBeOne() throws IOException {
        Files.createSymbolicLink(folder.resolve("here"), folder);
        assertRefused(with(Arguments.NONE, Options.METRICS, "out"), "here/out", "would overwrite");
    }
}
