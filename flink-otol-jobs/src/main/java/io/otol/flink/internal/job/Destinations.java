package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Checks, before anything is written, that each output can be and that none would overwrite an input or another. */
public final class Destinations {
    private static final List<Option<Location>> OUTPUTS = Stream.concat(
                    Options.CHANNELS.stream(), Stream.of(Options.SUMMARY, Options.REPORT, Options.TO))
            .toList();

    private Destinations() {}

    public static void check(Arguments arguments) {
        if (arguments.has(Options.LABELS) && arguments.find(Options.LABELS).equals(arguments.find(Options.INPUT))) {
            throw new UsageException("--labels is the same as --input; labels among the events need no option");
        }
        Map<String, Location> outputs = new LinkedHashMap<>();
        OUTPUTS.forEach(option -> arguments.find(option).ifPresent(location -> outputs.put(option.flag(), location)));
        arguments.find(Options.LOG).ifPresent(path -> outputs.put(Options.LOG.flag(), ReadFiles.file(path.toString())));
        try {
            checkTopics(arguments, outputs);
            checkFiles(arguments, outputs);
            for (Map.Entry<String, Location> output : outputs.entrySet()) {
                checkWritable(output.getKey(), output.getValue());
            }
        } catch (IOException | UncheckedIOException e) {
            throw new UsageException("cannot look at " + e.getMessage(), e);
        }
    }

    private static void checkTopics(Arguments arguments, Map<String, Location> outputs) {
        Map<Location, String> taken = new HashMap<>();
        Stream.of(Options.INPUT, Options.LABELS)
                .forEach(option -> arguments.find(option).ifPresent(location -> taken.put(location, option.flag())));
        outputs.forEach((flag, output) -> {
            String other = taken.put(output, flag);
            if (other != null && output instanceof Location.Topic) {
                throw overwrites(flag, output, other);
            }
        });
    }

    private static void checkFiles(Arguments arguments, Map<String, Location> outputs) throws IOException {
        List<ReadFiles.Read> reads = ReadFiles.of(arguments);
        // Where the system shows it, this is the file that standard output is redirected to.
        Location.File printed = ReadFiles.file("/dev/stdout");
        for (ReadFiles.Read read : reads) {
            if (!read.reader().equals(Options.WARM_START.flag()) && isSame(printed, read.file())) {
                throw overwrites("standard output", read.file(), read.reader());
            }
        }
        List<ReadFiles.Read> taken = new ArrayList<>(reads);
        for (Map.Entry<String, Location> output : outputs.entrySet()) {
            String flag = output.getKey();
            if (output.getValue() instanceof Location.File file) {
                checkOutsideFolders(file, reads);
                // The warm start is read whole before the job starts, and an export replaces it only with a whole one.
                boolean mayReplaceWarmStart = flag.equals(Options.MODELS.flag()) && file.isPlain();
                for (ReadFiles.Read other : taken) {
                    if (isSame(file, other.file())
                            && !(mayReplaceWarmStart && other.reader().equals(Options.WARM_START.flag()))) {
                        throw overwrites(flag, file, other.reader());
                    }
                }
                ReadFiles.stateAt(file.real(), arguments).ifPresent(state -> {
                    throw overwrites(flag, file, state);
                });
                taken.add(new ReadFiles.Read(flag, file));
            }
        }
        for (String folder : arguments.all(Options.CHECKPOINT_DIR)) {
            if (!folder.equals("none") && !Location.withoutScheme(folder).contains("://")) {
                checkOutsideFolders(ReadFiles.file(Location.withoutScheme(folder)), reads);
            }
        }
    }

    /** It would be read as one of the parts. */
    private static void checkOutsideFolders(Location.File output, List<ReadFiles.Read> reads) throws IOException {
        for (ReadFiles.Read read : reads) {
            if (Files.isDirectory(read.file().path())
                    && !read.reader().equals(Options.HOLIDAYS.flag())
                    && output.real().startsWith(read.file().real())) {
                throw new UsageException(output.name() + " lies in the folder "
                        + read.file().name() + ", which is read: name another place");
            }
        }
    }

    private static boolean isSame(Location.File output, Location.File other) throws IOException {
        if (Files.exists(output.path()) || Files.exists(other.path())) {
            return Files.isRegularFile(output.path())
                    && Files.exists(other.path())
                    && Files.isSameFile(output.path(), other.path());
        }
        return output.real().equals(other.real());
    }

    private static UsageException overwrites(String flag, Location output, String other) {
        return new UsageException(
                flag + " would overwrite " + output.name() + ", which is also " + other + ": name another");
    }

    /** Whether a file or a topic is written, which someone will take for complete if the run ends well. */
    public static boolean hasLasting(Arguments arguments) {
        return OUTPUTS.stream()
                .flatMap(option -> arguments.find(option).stream())
                .anyMatch(output ->
                        output instanceof Location.Topic || (output instanceof Location.File file && file.isPlain()));
    }

    /** Throws a {@link UsageException} that names the option, unless the path is a file that can be read. */
    public static void checkReadable(String flag, Path path, String name) {
        String problem = !Files.exists(path)
                ? "there is no file " + name
                : Files.isDirectory(path)
                        ? name + " is a folder, not a file"
                        : Files.isReadable(path) ? null : "cannot read " + name;
        if (problem != null) {
            throw new UsageException(flag + ": " + problem);
        }
    }

    private static void checkWritable(String flag, Location output) throws IOException {
        if (output instanceof Location.Topic
                && (flag.equals(Options.SUMMARY.flag()) || flag.equals(Options.REPORT.flag()))) {
            throw new UsageException(flag + " takes a file, not a topic");
        }
        if (output instanceof Location.File file) {
            Path existing = file.path();
            while (!Files.exists(existing) && existing.getParent() != null) {
                existing = existing.getParent();
            }
            if (Files.isDirectory(existing) == existing.equals(file.path()) || !Files.isWritable(existing)) {
                throw new UsageException(flag + ": cannot write " + file.name()
                        + (Files.isDirectory(file.path()) ? ", which is a folder" : ""));
            }
            if (flag.equals(Options.MODELS.flag())
                    && file.isPlain()
                    && Files.exists(file.path())
                    && !Files.isWritable(file.real().getParent())) {
                throw new UsageException(
                        flag + ": cannot write in the folder of " + file.name() + ", where its draft goes");
            }
        }
    }
}
