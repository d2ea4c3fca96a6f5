package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.endpoint.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Writes a summary, a report or a plot. */
public final class WholeFiles {
    private WholeFiles() {}

    /** Replaces the file at once, so that a reader never sees half of it. */
    public static void write(Location location, String text) {
        try {
            write(location, text.getBytes(UTF_8));
        } catch (IOException e) {
            throw WriteFailures.named(location, e);
        }
    }

    private static void write(Location location, byte[] bytes) throws IOException {
        if (!(location instanceof Location.File file)) {
            System.out.write(bytes);
            WriteFailures.checkStandardOutput();
        } else if (Files.exists(file.path(), LinkOption.NOFOLLOW_LINKS)
                && !Files.isRegularFile(file.path(), LinkOption.NOFOLLOW_LINKS)) {
            Files.write(
                    file.path(),
                    bytes,
                    StandardOpenOption.CREATE,
                    Files.isRegularFile(file.path())
                            ? StandardOpenOption.TRUNCATE_EXISTING
                            : StandardOpenOption.APPEND);
        } else {
            Files.createDirectories(file.path().getParent());
            Path draft = file.path().resolveSibling("." + UUID.randomUUID());
            try {
                Files.move(Files.write(draft, bytes), file.path(), StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        }
    }
}
