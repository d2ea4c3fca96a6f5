package io.otol.core.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateReaderTest {
    private static byte[] written(int length) {
        StateWriter out = new StateWriter(null);
        out.count(1L << 40);
        out.signed(-300);
        out.bits(-7);
        out.text("größe");
        out.numbers(new Random(1).doubles(length).toArray());
        out.floats(new float[length], length);
        out.bytes(new byte[] {1, 2});
        out.number(0.1);
        return out.toBytes();
    }

    private static List<Object> read(byte[] bytes) {
        StateReader in = new StateReader(bytes, null);
        List<Object> values = List.of(
                in.count(),
                in.signed(0),
                in.bits(0),
                in.text(""),
                in.numbers(),
                in.floats(new float[0], 0),
                in.bytes(new byte[0]),
                in.number());
        in.finish();
        return values;
    }

    /** Short arrays are copied one by one, and long ones in bulk. */
    @ParameterizedTest
    @ValueSource(ints = {2, 200})
    void readsWhatWasWrittenAndRefusesAnyOtherLength(int length) {
        byte[] bytes = written(length);

        assertThat(read(bytes))
                .containsExactly(
                        1L << 40,
                        -300L,
                        -7L,
                        "größe",
                        new Random(1).doubles(length).toArray(),
                        new float[length],
                        new byte[] {1, 2},
                        0.1);
        IntStream.rangeClosed(0, bytes.length + 1)
                .filter(size -> size != bytes.length)
                .forEach(size -> assertThatThrownBy(() -> read(Arrays.copyOf(bytes, size)))
                        .as("%d bytes", size)
                        .isInstanceOf(IllegalArgumentException.class));
    }
}
