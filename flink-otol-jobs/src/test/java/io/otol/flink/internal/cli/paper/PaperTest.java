package io.otol.flink.internal.cli.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaperTest {
    /** From an independent implementation with the paper's settings, in the order of the variants. */
    private static final double[] AFTER_10_000 = {2150, 8900, 13_600, 7780, 131_000, 2040};

    private static final double[] AFTER_200_000 = {70_200, 47_900, 67_500, 44_800, 2_180_000, 33_000};

    @Test
    void theQuadraticProblemAgreesWithAnIndependentImplementation() {
        List<Curve> curves = QuadraticProblem.run();
        assertThat(curves).hasSize(AFTER_10_000.length);
        for (int i = 0; i < curves.size(); i++) {
            assertThat(curves.get(i).mean(10_000 / QuadraticProblem.ROUNDS_PER_POINT - 1))
                    .isCloseTo(AFTER_10_000[i], withinPercentage(10));
            assertThat(curves.get(i).last()).isCloseTo(AFTER_200_000[i], withinPercentage(10));
        }
    }

    @Test
    void aDataSetIsScaledAndThenLearned(@TempDir Path folder) throws IOException {
        Files.write(
                folder.resolve("made_up.csv"),
                Stream.concat(Stream.of("a,b,y"), IntStream.range(0, 3000).mapToObj(i -> i % 7 * 1e6 + ",5," + i % 7))
                        .toList());
        assertThat(new DataSet("", "made_up", "y", false).run(folder))
                .hasSize(3)
                .allSatisfy(curve -> assertThat(curve.last()).isLessThan(curve.mean(0) / 2));
    }
}
