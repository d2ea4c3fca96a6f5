package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.endpoint.Location;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** Replaces a file at once, so that neither a reader nor a crash finds half of it. */
public final class WholeFiles {
    private WholeFiles() {}

    /** Writes a summary, a report or a plot. */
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
        } else if (!file.isPlain()) {
            Files.write(file.path(), bytes, StandardOpenOption.APPEND);
        } else {
            Path target = file.real();
            Path draft = target.resolveSibling("." + UUID.randomUUID());
            try {
                createLike(target, draft);
                replace(target, Files.write(draft, bytes));
            } finally {
                Files.deleteIfExists(draft);
            }
        }
    }

    /** Makes the draft if it is missing, readable by no more users than the file that it will replace. */
    static void createLike(Path target, Path draft) throws IOException {
        Files.createDirectories(draft.getParent());
        PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (draft.toFile().createNewFile() && old != null && Files.exists(target)) {
            Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
        }
    }

    /** The draft must be in the target's folder. */
    static void replace(Path target, Path draft) throws IOException {
        try (FileOutputStream written = new FileOutputStream(draft.toFile(), true)) {
            written.getFD().sync();
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }
}
