package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A key that starts from another's model. */
class PriorTest {
    private static final LearnerSpec SPEC = Specs.of("");

    /** The error over a key's events but its first, which no prior can foresee. */
    private static double run(Model model, int events, double factor, double shift) {
        Random random = new Random(events);
        double error = 0;
        for (int t = 0; t < events; t++) {
            double[] x = Specs.gaussians(random, 8);
            double signal =
                    IntStream.range(0, 8).mapToDouble(i -> (i + 1) * x[i]).sum();
            double y = shift + factor * (200 + signal + random.nextGaussian());
            double said = model.learn(Specs.example(x), y).forecast().prediction();
            error += t > 0 ? Math.abs(y - said) : 0;
        }
        return error;
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 40", "1, 5000", "0.05, 0"})
    void gainsFromItAtAnyLevel(double factor, double shift) {
        Model prior = SPEC.newModel("old");
        run(prior, 2000, 1, 0);
        Model warm = Model.fromPrior(SPEC, "new", prior.toBytes(null), null);
        assertThat(run(warm, 30, factor, shift)).isLessThan(0.3 * run(SPEC.newModel("new"), 30, factor, shift));
        assertThat(warm.weights().byName().get("x[7]")).isCloseTo(8 * factor, within(0.4 * factor));
        assertThat(Model.fromBytes(SPEC, "new", warm.toBytes(null), null).toBytes(null))
                .isEqualTo(warm.toBytes(null));
    }
}
