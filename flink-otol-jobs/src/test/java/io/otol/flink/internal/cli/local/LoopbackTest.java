package io.otol.flink.internal.cli.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoopbackTest {
    /** Among so many, the system alone would repeat some. */
    @Test
    void noFreePortIsPromisedTwice() {
        assertThat(IntStream.range(0, 600).map(i -> Loopback.freePort(0)).boxed())
                .doesNotHaveDuplicates();
    }
}
