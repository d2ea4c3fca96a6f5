package io.otol.flink.internal.digest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.Forecast;
import io.otol.core.LearnerSpec;
import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.NaiveRule;
import io.otol.core.Outcome;
import io.otol.core.Scorer;
import io.otol.core.Skill;
import io.otol.core.part.CustomLearner;
import io.otol.flink.testing.Specs;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
    private static final long HOUR = 3_600_000;
    private static final int EVENTS = 600;

    /** Odd seeds wander, and the others scatter around a constant. */
    private static Verdict verdict(String settings, int seed, double signal) {
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        Random random = new Random(seed * 7919L);
        List<Scorer> stretches = new ArrayList<>();
        double noise = 0;
        for (int t = 0; t < EVENTS; t++) {
            double[] x = Specs.gaussians(random, 3);
            noise = (seed % 2 == 1 && settings.isEmpty() ? noise : 0) + random.nextGaussian();
            double label = Specs.label(spec, 1 + noise + signal * x[0]);
            if (t % 5 == 0) {
                stretches.add(new Scorer());
            }
            stretches.get(stretches.size() - 1).add(model.learn(Specs.example(x).withTime(t * HOUR), label));
        }
        return Verdict.of(stretches);
    }

    private static long better(String settings, int streams, double signal) {
        return IntStream.range(0, streams)
                .filter(seed -> verdict(settings, seed, signal) == Verdict.BETTER)
                .count();
    }

    @Test
    void noiseAndRandomWalksAreSeldomCalledBetterAndASignalNearlyAlways() {
        assertThat(better("", 100, 0)).isLessThanOrEqualTo(5);
        assertThat(better("", 100, 1)).isGreaterThanOrEqualTo(95);
    }

    /** It knows the truth, and trusts its feature. */
    private static final class Triple implements CustomLearner {
        @Override
        public double predict(double[] features) {
            return 3 * features[0];
        }

        @Override
        public void learn(double[] features, double label, double importance) {}
    }

    /** For a drawn run of events the feature is off by 100. */
    @Test
    void aCollapseIsWorseAndIsDatedHoweverFewBatchesItFallsInto() {
        int worse = 0;
        int dated = 0;
        for (int seed = 0; seed < 100; seed++) {
            Random random = new Random(seed * 7919L);
            Model model = LearnerSpec.builder()
                    .learner(Triple::new)
                    .set("scale", "none")
                    .set("intercept", "false")
                    .build()
                    .newModel("k");
            int start = 500 + random.nextInt(1450);
            int end = start + 5 + random.nextInt(40);
            List<Scorer> stretches = new ArrayList<>();
            for (int t = 0; t < 2000; t++) {
                double x = random.nextGaussian();
                double label = 3 * x + random.nextGaussian();
                if (t % 10 == 0) {
                    stretches.add(new Scorer());
                }
                double reading = t >= start && t < end ? x + 100 : x;
                stretches.get(t / 10).add(model.learn(Specs.example(reading), label));
            }
            worse += Verdict.of(stretches) == Verdict.WORSE ? 1 : 0;
            dated += Collapse.of(stretches)
                            .filter(found -> Math.abs(found.first() - start / 10) <= 1)
                            .isPresent()
                    ? 1
                    : 0;
        }
        assertThat(worse).isGreaterThanOrEqualTo(95);
        assertThat(dated).isGreaterThanOrEqualTo(95);
    }

    @Test
    void theBlindFirstPredictionIsNoPartOfTheWarmFigures() {
        Model model = Specs.of("").newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 200; t++) {
            double x = random.nextGaussian();
            model.learn(Specs.example(x).withBaseline(1e6), 1e6 + 10 * x + random.nextGaussian());
        }
        Metrics metrics = Metrics.fromBytes(model.metrics().toBytes());
        assertThat(metrics.rmse()).isGreaterThan(50_000);
        assertThat(metrics.warm().events()).isEqualTo(199);
        assertThat(metrics.warm().rmse()).isLessThan(5);
        assertThat(metrics.warm().r2()).isBetween(0.75, 1.0);
        assertThat(metrics.baselineLoss()).isBetween(70.0, 130.0);
    }

    @ParameterizedTest
    @CsvSource({"loss=quantile:0.9", "loss=absolute", "loss=huber", "loss=poisson", "loss=logistic", "loss=hinge"})
    void theConstantSuitsEveryLoss(String settings) {
        assertThat(better(settings, 20, 0)).isLessThanOrEqualTo(1);
    }

    @Test
    void fewEventsAreTooEarlyAndOneLuckyRunIsNoProof() {
        Model model = Specs.of("algorithm=ogd").newModel("k");
        List<Scorer> stretches = new ArrayList<>();
        for (int t = 0; t < 2000; t++) {
            double x = t < 1000 || t >= 1080 ? 0 : t % 2 * 2 - 1;
            stretches.add(new Scorer());
            stretches.get(t).add(model.learn(Specs.example(x), x));
        }

        assertThat(Verdict.of(stretches.subList(0, 49))).isEqualTo(Verdict.TOO_EARLY);
        assertThat(model.metrics().skill().loss())
                .isLessThan(model.metrics().skill().naiveLoss() / 2);
        assertThat(Verdict.of(stretches)).isEqualTo(Verdict.SAME);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 24, 0, DAY_AGO",
        "1, 168, 0, WEEK_AGO",
        "1, 24, 30, DAY_AGO",
        "24, 7, 0, WEEK_AGO",
        "168, 52, 0, YEAR_AGO"
    })
    void theSameTimeAPeriodAgoIsKnownOnlyOnceItsLabelHasCome(int hours, int period, int delay, NaiveRule rule) {
        LearnerSpec spec = Specs.of("algorithm=ogd");
        Model model = spec.newModel("k");
        double[] season = Specs.gaussians(new Random(1), period);
        List<Forecast> made = new ArrayList<>();
        for (int t = 0; t < 8 * period; t++) {
            made.add(Forecast.fromBytes(
                    spec,
                    model.predict(Specs.example(1).withTime(HOUR * t * hours)).toBytes()));
            int due = t - delay;
            if (due >= 0) {
                // Each period lies 0.01 above the one before.
                int periods = due / period;
                Outcome outcome = model.learn(
                        Specs.example(1).withTime(HOUR * due * hours),
                        season[due % period] + 0.01 * periods,
                        made.get(due));
                int back = 1 + delay / period;
                assertThat(periods <= back || Math.abs(Math.sqrt(outcome.naiveLoss(rule)) - 0.01 * back) < 1e-9)
                        .isTrue();
                model = Model.fromBytes(spec, "k", model.toBytes(null), null);
            }
        }

        assertThat(model.metrics().skill().naive()).isEqualTo(rule);
    }

    @Test
    void theFiguresAreThoseOfTheirDefinitionsAlsoWhenMerged() {
        Random random = new Random(3);
        Model numbers = Specs.of("algorithm=ogd").newModel("k");
        Model classes = Specs.of("algorithm=ogd loss=logistic").newModel("k");
        Scorer[] halves = {new Scorer(), new Scorer()};
        double[] labels = new double[1000];
        List<Double> positives = new ArrayList<>();
        List<Double> negatives = new ArrayList<>();
        double squaredError = 0;
        for (int t = 0; t < labels.length; t++) {
            double x = random.nextGaussian();
            labels[t] = x + random.nextGaussian() + t / 500.0;
            Outcome outcome = numbers.learn(Specs.example(x), labels[t]);
            halves[t / 500].add(outcome);
            squaredError += outcome.loss();
            (labels[t] > 1 ? positives : negatives)
                    .add(classes.learn(Specs.example(x), labels[t] > 1 ? 1 : -1)
                            .forecast()
                            .prediction());
        }
        halves[0].merge(Scorer.of(halves[1].sums()));

        double mean = java.util.Arrays.stream(labels).average().orElseThrow();
        assertThat(halves[0].skill().r2())
                .isCloseTo(
                        1
                                - squaredError
                                        / java.util.Arrays.stream(labels)
                                                .map(y -> (y - mean) * (y - mean))
                                                .sum(),
                        within(1e-12));
        Skill skill = Metrics.fromBytes(classes.metrics().toBytes()).skill();
        double found = (double) positives.stream().filter(margin -> margin > 0).count();
        assertThat(skill.recall()).isEqualTo(found / positives.size());
        assertThat(skill.precision())
                .isEqualTo(found
                        / (found
                                + negatives.stream()
                                        .filter(margin -> margin > 0)
                                        .count()));
        assertThat(skill.auc())
                .isCloseTo(
                        positives.stream()
                                .mapToDouble(own -> negatives.stream()
                                                .filter(other -> other < own)
                                                .count()
                                        / (double) negatives.size())
                                .average()
                                .orElseThrow(),
                        within(0.002));
        assertThat(skill.calibration().stream().mapToDouble(Skill.Band::weight).sum())
                .isEqualTo(1000);
    }
}
