package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistogramTest {
    private static Histogram of(List<Double> labels) {
        return labels.stream().reduce(Histogram.EMPTY, Histogram::plus, (first, second) -> second);
    }

    @Test
    void fewValuesAreExact() {
        Histogram histogram = of(List.of(0.1, -3.0, 7.0, 0.1, -0.0));

        assertThat(Stream.of(25, 50, 75, 87.5).map(percent -> histogram.percentile(percent.doubleValue())))
                .containsExactly(0.0, 0.1, 0.1, 0.1 + 0.5 * 6.9);
    }

    @ParameterizedTest
    @CsvSource({"1, 1e-9, 0.3", "2, 100, 2", "3, -1e20, 1"})
    void manyValuesAreCloseInBoundedBytesAndTheSameInAnyOrder(long seed, double unit, double spread)
            throws IOException {
        Random random = new Random(seed);
        List<Double> labels = new ArrayList<>(Stream.generate(() -> unit * Math.exp(spread * random.nextGaussian()))
                .limit(30_001)
                .toList());
        Histogram histogram = of(labels);
        Collections.sort(labels);
        DataOutputSerializer out = new DataOutputSerializer(1);
        Histogram.CODEC.write(histogram, out);

        assertThat(histogram)
                .isEqualTo(of(labels))
                .isEqualTo(Histogram.CODEC.read(new DataInputDeserializer(out.getCopyOfBuffer())));
        assertThat(out.length()).isLessThan(17_000);
        for (int percent : new int[] {1, 50, 95, 99}) {
            assertThat(histogram.percentile(percent)).isCloseTo(labels.get(300 * percent), withinPercentage(1));
        }
    }
}
