package io.otol.flink.internal.cli.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.Optional;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** The folder that the launcher makes for one JVM's temporary files. A run that is killed leaves it for the next to delete. */
public final class LauncherScratch {
    private static final String OWNER = "owner.lock";

    /** After a second Ctrl-C other threads may still be writing there. */
    private static final int DELETIONS = 20;

    private final @Nullable Path folder;

    /** Kept, since the collector would close it. */
    private @Nullable Claim claim;

    public LauncherScratch() {
        folder = folder().orElse(null);
    }

    /** Empty in a JVM that the launcher did not start. */
    private static Optional<Path> folder() {
        return Optional.ofNullable(System.getProperty("otol.scratch"))
                .map(name -> Path.of(name).toAbsolutePath());
    }

    /** The temporary folder that all runs share. */
    public static Path shared() {
        return folder().map(Path::getParent).orElseGet(() -> Path.of(System.getProperty("java.io.tmpdir")));
    }

    /** Marks this run's folder as in use, and deletes those of the user's dead runs. */
    public void open() {
        if (folder == null) {
            return;
        }
        try (DirectoryStream<Path> others = Files.newDirectoryStream(shared(), "otol.??????")) {
            claim = Claim.of(folder.resolve(OWNER)).orElse(null);
            if (claim != null) {
                claim.id();
            }
            for (Path other : others) {
                deleteIfDead(other, Files.getOwner(folder));
            }
        } catch (IOException | UncheckedIOException | DirectoryIteratorException e) {
            // A run needs neither step, and says itself if it cannot write.
        }
    }

    /** The id is written only once the lock is held, so a folder without one may be that of a run that is starting. */
    private static void deleteIfDead(Path other, UserPrincipal user) {
        try {
            if (other.resolve(OWNER).toFile().length() > 0
                    && Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)
                    && Files.getOwner(other).equals(user)) {
                try (Claim dead = Claim.of(other.resolve(OWNER)).orElse(null)) {
                    if (dead != null) {
                        FileUtils.deleteDirectoryQuietly(other.toFile());
                    }
                }
            }
        } catch (IOException e) {
            // Another run has just deleted it.
        }
    }

    public void delete() {
        for (int attempt = 0; folder != null && attempt < DELETIONS && Files.exists(folder); attempt++) {
            FileUtils.deleteDirectoryQuietly(folder.toFile());
        }
    }
}
