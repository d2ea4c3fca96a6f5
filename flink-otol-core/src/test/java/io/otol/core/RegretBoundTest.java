package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Features have norm 1, labels lie in [−1, 1] and the radius is 1, so no gradient exceeds 4 + 2λ. */
class RegretBoundTest {
    private static final int ROUNDS = 30_000;
    private static final int SEEDS = 3;

    enum World {
        STILL,
        DRIFTING,
        ADVERSARIAL
    }

    /** The squared loss, with a slope that points uphill. */
    record Uphill() implements Loss {
        @Override
        public String name() {
            return "uphill";
        }

        @Override
        public double value(double score, double label) {
            return Losses.squared().value(score, label);
        }

        @Override
        public double slope(double score, double label) {
            return -Losses.squared().slope(score, label);
        }
    }

    static Stream<String> tempered() {
        return Stream.of(
                "algorithm=d-ogd",
                "algorithm=omgd",
                "algorithm=ot-ons l2=0.25",
                "algorithm=ot-adagrad l2=0.25",
                "algorithm=ot-ogd horizon=" + ROUNDS,
                "algorithm=ot-omd horizon=" + ROUNDS);
    }

    private static LearnerSpec.Builder theory(String settings) {
        return Specs.builder(
                "preset=theory radius=1 gradient-bound=4.5 intercept=false construct-iterations=200 " + settings);
    }

    private static Learner play(LearnerSpec spec, World world, int seed) {
        Random random = new Random(seed);
        Learner learner = spec.newLearner("key " + seed);
        for (int t = 0; t < ROUNDS; t++) {
            double angle = world == World.STILL ? 0 : 2 * Math.PI * random.nextDouble();
            double[] x = {Math.cos(angle), Math.sin(angle)};
            double y = switch (world) {
                case STILL -> 0.2;
                case DRIFTING -> 0.9 * Math.cos(angle - t / 500.0);
                case ADVERSARIAL -> learner.predict(x) > 0 ? -1 : 1;
            };
            learner.learn(x, y);
        }
        return learner;
    }

    /** The random algorithms' bounds hold in expectation, so this is a mean over seeds. */
    private static double regretOverBound(LearnerSpec spec, World world) {
        List<Learner> runs = IntStream.range(0, SEEDS)
                .mapToObj(seed -> play(spec, world, seed))
                .toList();
        return runs.stream().mapToDouble(Learner::dRegret).sum()
                / runs.stream()
                        .mapToDouble(run -> run.regretBound().orElseThrow())
                        .sum();
    }

    @ParameterizedTest
    @MethodSource("tempered")
    void regretStaysUnderTheBound(String settings) {
        for (World world : World.values()) {
            assertThat(regretOverBound(theory(settings).build(), world))
                    .as("%s", world)
                    .isBetween(0.0, 1.0);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "algorithm=d-ogd",
                "algorithm=ot-ons l2=0.25",
                "algorithm=ot-adagrad l2=0.25",
                "algorithm=ot-ogd horizon=" + ROUNDS,
                "algorithm=ot-omd horizon=" + ROUNDS
            })
    void aStepUphillBreaksTheBound(String settings) {
        // The exact oracle needs no slope without a penalty; with one, it is given the right answer.
        ExpertSource right = settings.contains("l2")
                ? (objective, predictor, expert) -> Vectors.combine(0.16, objective.features(), 0, predictor, expert)
                : Experts.exact();
        assertThat(regretOverBound(theory(settings).expertSource(right).build(), World.STILL))
                .isLessThan(1);
        assertThat(regretOverBound(
                        theory(settings).expertSource(right).loss(new Uphill()).build(), World.STILL))
                .isGreaterThan(1);
    }

    @Test
    void omgdWithAnUphillConstructBreaksTheBoundOfASoundOne() {
        double bound = play(theory("algorithm=omgd").build(), World.STILL, 0)
                .regretBound()
                .orElseThrow();
        assertThat(play(theory("algorithm=omgd").loss(new Uphill()).build(), World.STILL, 0)
                        .dRegret())
                .isGreaterThan(bound);
    }

    /** Where nothing moves, D-Regret is the static regret that the baselines' own theorems bound. */
    @ParameterizedTest
    @ValueSource(strings = {"algorithm=ogd", "algorithm=ons l2=0.25", "algorithm=adagrad"})
    void theBaselinesKeepTheirStaticBound(String settings) {
        double bound = 1.5 * 4.5 * 2 * Math.sqrt(ROUNDS);
        assertThat(play(theory(settings).build(), World.STILL, 0).dRegret()).isLessThan(bound);
        assertThat(play(theory(settings).loss(new Uphill()).build(), World.STILL, 0)
                        .dRegret())
                .isGreaterThan(bound);
    }

    @Test
    void blendingForecastersStaysUnderTheBound() {
        Random random = new Random(4);
        Learner learner = Specs.of("algorithm=ot-omd mirror=entropic preset=theory gradient-bound=4 horizon=5000")
                .newLearner("k");
        for (int t = 0; t < 5000; t++) {
            double[] forecasts = {random.nextDouble(), random.nextDouble(), random.nextDouble()};
            learner.learn(forecasts, forecasts[t / 2000]);
        }
        assertThat(learner.dRegret())
                .isPositive()
                .isLessThan(learner.regretBound().orElseThrow());
    }

    /** With the intercept the features' norm is √2, so no gradient exceeds 7. */
    private static LearnerSpec hedged(String loss) {
        return Specs.of("preset=theory radius=1 gradient-bound=7 construct-iterations=200 loss=" + loss);
    }

    @ParameterizedTest
    @ValueSource(strings = {"squared", "absolute", "logistic"})
    void autoStaysUnderItsBoundAtEveryEvent(String loss) {
        for (World world : World.values()) {
            LearnerSpec spec = hedged(loss);
            Model model = spec.newModel("k");
            Random random = new Random(5);
            for (int t = 0; t < 5000; t++) {
                double angle = 2 * Math.PI * random.nextDouble();
                Example example = Specs.example(Math.cos(angle), Math.sin(angle));
                double y = switch (world) {
                    case STILL -> 0.2;
                    case DRIFTING -> 0.9 * Math.cos(angle - t / 500.0);
                    case ADVERSARIAL -> model.predict(example).prediction() > 0 ? -1 : 1;
                };
                model.learn(example, Specs.label(spec, y));
                assertThat(model.dRegret())
                        .as("%s at %d", world, t)
                        .isLessThanOrEqualTo(model.metrics().regretBound());
            }
        }
    }

    @Test
    void thePresetCostsAutoLittleAndABrokenAssumptionNothing() {
        Model plain = Specs.of("").newModel("k");
        Model hedged = hedged("squared").newModel("k");
        Random random = new Random(6);
        for (int t = 0; t < 3000; t++) {
            double angle = 2 * Math.PI * random.nextDouble();
            double y = 0.5 * Math.cos(angle) + 0.1 * random.nextGaussian();
            plain.learn(Specs.example(Math.cos(angle), Math.sin(angle)), y);
            hedged.learn(Specs.example(Math.cos(angle), Math.sin(angle)), y);
        }
        assertThat(hedged.metrics().avgLoss()).isLessThan(1.05 * plain.metrics().avgLoss());
        assertThat(hedged.metrics().regretBound()).isPositive();

        plain.learn(Specs.example(1, 0), 100);
        hedged.learn(Specs.example(1, 0), 100);
        assertThat(hedged.metrics().regretBound()).isNaN();
        assertThat(hedged.metrics().brokenAssumption()).contains("event 3001", "--gradient-bound");
        assertThat(hedged.predict(Specs.example(0, 1)).prediction())
                .isEqualTo(plain.predict(Specs.example(0, 1)).prediction());
    }

    @Test
    void aStoredAutoCannotGainOrLoseItsBound() {
        assertThat(hedged("squared").structure()).isNotEqualTo(Specs.of("").structure());
    }

    @Test
    void saysWhenAGradientBreaksTheAssumption() {
        Model model = theory("algorithm=d-ogd").build().newModel("k");
        model.learn(Specs.example(1, 0), 1);
        assertThat(model.metrics().regretBound()).isPositive();
        model.learn(Specs.example(1, 0), 100);
        assertThat(model.metrics().regretBound()).isNaN();
        assertThat(model.metrics().brokenAssumption()).contains("event 2", "--gradient-bound");
    }
}
