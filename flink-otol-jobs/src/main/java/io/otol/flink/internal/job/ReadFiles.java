package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.convert.PartFiles;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Every file that a command reads, so that no output can take the place of one. */
final class ReadFiles {
    private static final List<Option<?>> FILES = List.of(
            Options.INPUT,
            Options.LABELS,
            Options.CONFIG,
            Options.KAFKA_CONFIG,
            Options.FILE,
            Options.WARM_START,
            Options.HOLIDAYS);

    private static final List<Option<?>> STATE =
            List.of(Options.FROM_SAVEPOINT, Options.SAVEPOINT, Options.CHECKPOINT_DIR);

    /** How Flink names the files of its state. A user may keep others in the same folder. */
    private static final Pattern STATE_FILE =
            Pattern.compile("_metadata|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    /** @param reader the option, or other words for what reads it */
    record Read(String reader, Location.File file) {}

    private ReadFiles() {}

    /** A folder is followed by its parts, which may be links to anywhere. */
    static List<Read> of(Arguments arguments) throws IOException {
        List<Read> reads = new ArrayList<>();
        for (Option<?> option : FILES) {
            Object value = arguments.find(option).orElse(null);
            if (value instanceof Location.Standard) {
                // Where the system shows it, this is the file that standard input is redirected from.
                reads.add(new Read("standard input", file("/dev/stdin")));
            } else if (value != null && !(value instanceof Location.Topic)) {
                Location.File file = value instanceof Location.File named
                        ? named
                        : file(value.toString().strip());
                reads.add(new Read(option.flag(), file));
                if (value instanceof Location && Files.isDirectory(file.path())) {
                    PartFiles.in(file.path())
                            .forEach(part -> reads.add(new Read(
                                    "a part of " + option.flag(),
                                    file(file.path().resolve(part).toString()))));
                }
            }
        }
        arguments
                .find(Options.KAFKA_CONFIG)
                .map(KafkaAccess::filesNamedIn)
                .orElse(List.of())
                .forEach(path -> reads.add(new Read("named in " + Options.KAFKA_CONFIG.flag(), file(path))));
        return reads;
    }

    /** The option whose savepoints or checkpoints have a file at this real path. */
    static Optional<String> stateAt(Path real, Arguments arguments) throws IOException {
        for (Option<?> option : STATE) {
            for (String folder : arguments.all(option)) {
                if (STATE_FILE.matcher(String.valueOf(real.getFileName())).matches()
                        && real.startsWith(file(Location.withoutScheme(folder)).real())) {
                    return Optional.of("a file of " + option.flag());
                }
            }
        }
        return Optional.empty();
    }

    static Location.File file(String path) {
        return new Location.File(path, new java.io.File(path).getAbsolutePath());
    }
}
