package io.otol.flink.internal.input.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.convert.ConvertedInput;
import io.otol.flink.internal.input.convert.PartFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Opens files and pipes. A pipe can be read only once, so what the probe takes from it is kept for the job. */
public final class LocalInputs {
    private static final int HEAD_BYTES = 1 << 20;
    private static final long PAUSE_MILLIS = 500;
    private static final Map<Location, Pipe> PIPES = new ConcurrentHashMap<>();

    private LocalInputs() {}

    /** Whether it can be read only once. */
    public static boolean isPipe(Location location) {
        return !(location instanceof Location.File file
                && (Files.isRegularFile(file.path()) || Files.isDirectory(file.path())));
    }

    /** The input from its start; of a pipe, only what has come so far, and then an {@link EOFException}. */
    public static InputStream peek(Location location) throws IOException {
        if (!isPipe(location)) {
            return open(location);
        }
        if (!PIPES.containsKey(location)) {
            PIPES.put(location, new Pipe(openRaw(location)));
        }
        return requireNonNull(PIPES.get(location)).head();
    }

    /** What is made of an input that is no plain stream of records, in words. */
    public static Optional<String> conversion(Location location) throws IOException {
        if (isPipe(location)) {
            return Optional.empty();
        }
        try (InputStream in = open(location)) {
            return in instanceof ConvertedInput converted
                    ? Optional.of(location.name() + " " + converted.description())
                    : Optional.empty();
        }
    }

    /** The whole input, with any start that {@link #peek} has taken from a pipe. */
    public static InputStream open(Location location) throws IOException {
        Pipe pipe = PIPES.remove(location);
        return pipe == null ? openRaw(location) : pipe.whole();
    }

    private static InputStream openRaw(Location location) throws IOException {
        return location instanceof Location.File file ? PartFiles.open(file.path()) : System.in;
    }

    private static final class Pipe {
        private final InputStream in;
        private final ByteArrayOutputStream head = new ByteArrayOutputStream();
        private final CompletableFuture<byte[]> underWay;
        private final boolean ended;

        /** Waits for two lines, a header and a row, and then reads on until the writer pauses. */
        Pipe(InputStream in) throws IOException {
            this.in = in;
            CompletableFuture<byte[]> chunk = readLater();
            long lines = 0;
            long deadline = Long.MAX_VALUE;
            byte[] bytes = null;
            while (head.size() < HEAD_BYTES && (bytes = await(chunk, deadline)) != null && bytes.length > 0) {
                head.writeBytes(bytes);
                lines += new String(bytes, ISO_8859_1)
                        .chars()
                        .filter(c -> c == '\n' || c == '\r' || c == '}')
                        .count();
                deadline = lines < 2 ? deadline : Math.min(deadline, System.currentTimeMillis() + PAUSE_MILLIS);
                chunk = readLater();
            }
            underWay = chunk;
            ended = bytes != null && bytes.length == 0;
        }

        InputStream head() {
            InputStream known = new ByteArrayInputStream(head.toByteArray());
            return ended
                    ? known
                    : new SequenceInputStream(known, new InputStream() {
                        @Override
                        public int read() throws IOException {
                            throw new EOFException("it is cut short");
                        }

                        @Override
                        public int read(byte[] into, int offset, int length) throws IOException {
                            return read();
                        }
                    });
        }

        /** The head is learned while the read that is under way still waits. */
        InputStream whole() {
            return new InputStream() {
                private InputStream part = new ByteArrayInputStream(head.toByteArray());
                private int partsLeft = ended ? 0 : 2;

                @Override
                public int read() throws IOException {
                    byte[] one = new byte[1];
                    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
                }

                @Override
                public int read(byte[] into, int offset, int length) throws IOException {
                    int count;
                    while ((count = part.read(into, offset, length)) < 0 && partsLeft > 0) {
                        part = --partsLeft == 1 ? new ByteArrayInputStream(underWay.join()) : in;
                    }
                    return count;
                }
            };
        }

        private CompletableFuture<byte[]> readLater() {
            return CompletableFuture.supplyAsync(
                    () -> {
                        try {
                            byte[] bytes = new byte[1 << 16];
                            return Arrays.copyOf(bytes, Math.max(0, in.read(bytes)));
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    },
                    task -> {
                        Thread reader = new Thread(task, "otol-pipe");
                        reader.setDaemon(true);
                        reader.start();
                    });
        }

        private static byte @Nullable [] await(CompletableFuture<byte[]> chunk, long deadline) throws IOException {
            try {
                return chunk.get(Math.max(1, deadline - System.currentTimeMillis()), TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                return null;
            } catch (InterruptedException | ExecutionException e) {
                throw new IOException(e);
            }
        }
    }
}
