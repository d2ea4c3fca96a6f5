package io.otol.flink.internal.output.sink;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.regex.Pattern;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.function.ThrowingRunnable;

/** Names an output that cannot be written, and tells whether trying again could help. */
public final class WriteFailures {
    /** Java passes on only the system's words. An error in other words is retried, as often as the job restarts. */
    private static final Pattern LASTING = Pattern.compile(
            "No space left|not enough space|quota exceeded|Read-only file system|File too large|Permission denied|Broken pipe");

    private WriteFailures() {}

    /** Whoever read standard output has gone, as {@code head} does. */
    public static final class ReaderGoneException extends IOException {
        private static final long serialVersionUID = 1L;
    }

    /** Whether the disk is full or closed to us. */
    public static boolean isLasting(Throwable failure) {
        return failure instanceof AccessDeniedException
                || (failure instanceof IOException
                        && LASTING.matcher(String.valueOf(failure.getMessage())).find());
    }

    public static RuntimeException named(Location output, IOException failure) {
        if (failure instanceof ReaderGoneException) {
            return new SuppressRestartsException(failure);
        }
        String reason = failure instanceof AccessDeniedException ? "Permission denied" : failure.getMessage();
        FlinkRuntimeException named = new FlinkRuntimeException("cannot write "
                + (output instanceof Location.File ? output.name() : "standard output") + ": " + reason);
        named.addSuppressed(failure);
        return isLasting(failure) ? new SuppressRestartsException(named) : named;
    }

    /** Java hides why standard output failed. A pipe's reader has gone; what can be sought in is a file, and full. */
    public static void checkStandardOutput() throws IOException {
        if (System.out.checkError()) {
            FileOutputStream bare = new FileOutputStream(FileDescriptor.out);
            try {
                bare.getChannel().position();
            } catch (IOException isPipe) {
                throw new ReaderGoneException();
            }
            bare.write('\n');
            throw new IOException("a write failed");
        }
    }

    /** For what is written as a task closes. Flink ends the whole TaskManager if a failed task then throws, so a failure is only noted. */
    public static void atClose(ThrowingRunnable<IOException> lastWrite) {
        try {
            lastWrite.run();
        } catch (IOException | RuntimeException e) {
            Throwable cause = e instanceof SuppressRestartsException ? requireNonNull(e.getCause()) : e;
            if (!(cause instanceof ReaderGoneException)) {
                Notices.give("as the job ended: " + cause.getMessage());
            }
        }
    }
}
