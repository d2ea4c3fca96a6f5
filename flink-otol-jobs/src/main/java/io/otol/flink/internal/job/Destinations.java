package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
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
        Map<String, Location> taken = new LinkedHashMap<>();
        Stream.of(Options.INPUT, Options.LABELS)
                .forEach(option -> arguments.find(option).ifPresent(location -> taken.put(option.flag(), location)));
        if (taken.size() == 2 && new HashSet<>(taken.values()).size() == 1) {
            throw new UsageException("--labels is the same as --input; labels among the events need no option");
        }
        if (taken.values().removeIf(location -> location instanceof Location.Standard)) {
            // Where the system shows it, this is the file that standard input is redirected from.
            taken.put("standard input", Location.parse("/dev/stdin"));
        }
        Stream.of(Options.CONFIG, Options.KAFKA_CONFIG, Options.FILE, Options.WARM_START)
                .forEach(option -> arguments
                        .find(option)
                        .ifPresent(path -> taken.put(option.flag(), Location.parse(path.toString()))));
        Map<String, Location> outputs = new LinkedHashMap<>();
        OUTPUTS.forEach(option -> arguments.find(option).ifPresent(location -> outputs.put(option.flag(), location)));
        arguments.find(Options.LOG).ifPresent(path -> outputs.put(Options.LOG.flag(), Location.parse(path.toString())));
        outputs.forEach((flag, output) -> {
            taken.forEach((other, location) -> {
                if (clash(output, location)) {
                    throw new UsageException(
                            flag + " would overwrite " + output.name() + ", which is also " + other + ": name another");
                }
            });
            taken.put(flag, output);
        });
        outputs.forEach(Destinations::checkWritable);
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

    private static boolean clash(Location output, Location other) {
        if (!(output instanceof Location.File first && other instanceof Location.File second)) {
            return output instanceof Location.Topic && output.equals(other);
        }
        try {
            // It would be read as one of the parts.
            if (Files.isDirectory(second.path())
                    && first.path().normalize().startsWith(second.path().normalize())) {
                throw new UsageException(
                        first.name() + " lies in the folder " + second.name() + ", which is read: name another place");
            }
            if (Files.exists(first.path()) && Files.exists(second.path())) {
                return Files.isRegularFile(first.path()) && Files.isSameFile(first.path(), second.path());
            }
            return first.path().normalize().equals(second.path().normalize());
        } catch (IOException e) {
            throw new UsageException("cannot look at " + first.name() + ": " + e.getMessage(), e);
        }
    }

    private static void checkWritable(String flag, Location output) {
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
        }
    }
}
