package io.otol.flink.internal.cli.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.job.LearningJob;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A lock on a file, which the system lifts however the process ends. The file may hold an id, which outlasts a run that is
 * killed, and then passes to the next.
 */
public final class Claim implements AutoCloseable {
    /** Closing any channel of a file lifts all locks of the process on it, so one that is held here is never opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private static final int ID_BYTES = 16;

    private final Path file;
    private final FileChannel channel;

    private Claim(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Empty if another run has it. The file's folder must exist. */
    public static Optional<Claim> of(Path path) throws IOException {
        Path file =
                requireNonNull(path.toAbsolutePath().getParent()).toRealPath().resolve(path.getFileName());
        if (!HELD.add(file)) {
            return Optional.empty();
        }
        FileChannel channel = null;
        try {
            channel = lock(file);
            return Optional.ofNullable(channel).map(locked -> new Claim(file, locked));
        } finally {
            if (channel == null) {
                HELD.remove(file);
            }
        }
    }

    /** A holder deletes the file as it leaves, so a lock counts only if the path led to the same file before and after. */
    private static @Nullable FileChannel lock(Path file) throws IOException {
        while (true) {
            Object before = identity(file);
            FileChannel channel = FileChannel.open(
                    file,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    LinkOption.NOFOLLOW_LINKS);
            boolean isLocked = channel.tryLock() != null;
            if (isLocked && before != null && before.equals(identity(file))) {
                return channel;
            }
            channel.close();
            if (!isLocked) {
                return null;
            }
        }
    }

    private static @Nullable Object identity(Path file) throws IOException {
        try {
            return requireNonNullElse(
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** The id that is in the file, or else a new one, which is put there. */
    public String id() {
        try {
            ByteBuffer stored = ByteBuffer.allocate(ID_BYTES);
            channel.read(stored, 0);
            String id = new String(stored.array(), ISO_8859_1);
            if (!id.matches("\\p{XDigit}+")) {
                id = LearningJob.newId();
                channel.write(ISO_8859_1.encode(id), 0);
            }
            return id;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** For a run that leaves nothing for the next to take over. */
    public void forgetId() throws IOException {
        channel.truncate(0);
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            if (channel.size() == 0) {
                Files.deleteIfExists(file);
            }
        } finally {
            HELD.remove(file);
        }
    }
}
