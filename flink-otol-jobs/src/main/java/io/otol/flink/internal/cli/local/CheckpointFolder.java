package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.job.StoredJob;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A folder of savepoints and checkpoints, as {@code --checkpoint-dir} fills it. */
public record CheckpointFolder(Path path) {
    static final String METADATA = "_metadata";

    /** Lists those that a run has since gone past, to the end of its input. */
    private static final String SUPERSEDED = "superseded.txt";

    /** The folder itself if it is a savepoint, or else the newest inside it. */
    public Optional<Path> newest() throws IOException {
        List<Path> points = current();
        Optional<Path> latest = points.stream()
                .max(Comparator.comparingLong(
                                (Path point) -> point.resolve(METADATA).toFile().lastModified())
                        .thenComparingLong(CheckpointFolder::number));
        if (points.size() > 1
                && points.stream().mapToLong(CheckpointFolder::number).max().orElseThrow()
                        > number(latest.orElseThrow())) {
            throw new UsageException(
                    "cannot tell which savepoint in " + path
                            + " is the newest, as after copying the folder or going back to an older one: name it, or remove the others");
        }
        return latest;
    }

    public Path require(String flag) throws IOException {
        return newest().orElseThrow(
                        () -> new UsageException(flag + ": there is no savepoint or checkpoint in " + path));
    }

    /** So that the next run does not take a state from the middle of this one for its end. Nothing is deleted. */
    public void supersedeAll() throws IOException {
        List<String> names = new ArrayList<>();
        for (Path point : current()) {
            names.add(path.toRealPath().relativize(point).toString());
        }
        if (!names.isEmpty()) {
            Files.write(path.resolve(SUPERSEDED), names, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
    }

    private List<Path> current() throws IOException {
        if (!Files.exists(path)) {
            return List.of();
        }
        Path real = path.toRealPath();
        List<String> superseded =
                Files.exists(real.resolve(SUPERSEDED)) ? Files.readAllLines(real.resolve(SUPERSEDED)) : List.of();
        try (Stream<Path> files = Files.find(real, 3, (file, attributes) -> file.endsWith(METADATA))) {
            return files.map(Path::getParent)
                    .filter(point -> !superseded.contains(real.relativize(point).toString()))
                    .toList();
        }
    }

    /** −1 if it cannot be read. */
    private static long number(Path point) {
        return StoredJob.at(point.toString()).map(StoredJob::number).orElse(-1L);
    }
}
