package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.math.Vectors;
import java.util.IntSummaryStatistics;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members of {@code auto} that are of no use sleep, which shows in the size of the stored model. */
class SleepScheduleTest {
    private static final int WIDTH = 32;

    /** The bytes of the safety net's D-OGD, which only a young model has: two sets of weights, and four figures. */
    private static final int YOUNG_SHADOW = Double.BYTES * (2 * (WIDTH + 1) + 4);

    private final Random random = new Random(1);
    private final double[] truth = Specs.gaussians(random, WIDTH);

    private Outcome step(Model model, double level) {
        double[] x = Specs.gaussians(random, WIDTH);
        return model.learn(Specs.example(x), level + Vectors.dot(truth, x) + random.nextGaussian());
    }

    private static int size(Model model) {
        return model.toBytes(null).length;
    }

    @Test
    void inAStillWorldMembersSleepAndAreTriedAgain() {
        Model model = Specs.of("").newModel("k");
        IntSummaryStatistics young = new IntSummaryStatistics();
        IntSummaryStatistics old = new IntSummaryStatistics();
        for (int t = 0; t < 6000; t++) {
            step(model, 0);
            (t < 3000 ? young : old).accept(size(model));
        }
        assertThat(young.getMax()).isLessThan(11_000);
        assertThat(old.getAverage()).isLessThan(young.getMax() - 1000);
        assertThat(old.getMax()).isGreaterThan(old.getMin() + 700);
    }

    @Test
    void aDriftWakesThemAtOnce() {
        Model model = Specs.of("").newModel("k");
        int awake = 0;
        for (int t = 0; t < 1000; t++) {
            step(model, 0);
            // The first events of every 128 also store the audit of ranges.
            awake = model.rounds() % 128 < 32 ? awake : Math.max(awake, size(model));
        }
        assertThat(size(model)).isLessThan(awake - 1000);
        double loss = 0;
        for (int t = 0; t < 100; t++) {
            double own = step(model, 20).loss();
            loss += t < 50 ? 0 : own / 50;
        }
        assertThat(size(model)).isGreaterThan(awake - YOUNG_SHADOW - 100);
        assertThat(loss).as("a twentieth of the jump's").isLessThan(20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification", "loss=poisson"})
    void aModelThatIsStoredBeforeEachEventSleepsAndWakesAlike(String settings) {
        LearnerSpec spec = Specs.of(settings);
        Model kept = spec.newModel("k");
        Model stored = spec.newModel("k");
        Example waiting = Specs.example(new double[WIDTH]);
        Forecast made = kept.predict(waiting);
        for (int t = 0; t < 3000; t++) {
            stored = Model.fromBytes(spec, "k", stored.toBytes(null), null);
            // Some labels come so late that other members are awake than when they were predicted.
            boolean late = t % 300 == 299;
            Example example = late ? waiting : Specs.example(Specs.gaussians(random, WIDTH));
            double signal = Vectors.dot(truth, example.features().values()) + random.nextGaussian();
            double label = Specs.label(spec, t < 2500 ? signal : -signal);
            assertThat(stored.learn(example, label, late ? made : null).loss())
                    .isEqualTo(kept.learn(example, label, late ? made : null).loss());
            if (late) {
                waiting = Specs.example(Specs.gaussians(random, WIDTH));
                made = kept.predict(waiting);
            }
        }
        assertThat(stored.toBytes(null)).isEqualTo(kept.toBytes(null));
    }
}
