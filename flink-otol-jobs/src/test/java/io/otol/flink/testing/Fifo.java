package io.otol.flink.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

/** A named pipe, whose reader can hold up the task that writes to it. */
public final class Fifo {
    private Fifo() {}

    public static Path make(Path path) throws Exception {
        assertThat(new ProcessBuilder("mkfifo", path.toString()).start().waitFor())
                .isZero();
        return path;
    }
}
