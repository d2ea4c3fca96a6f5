package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Classifiers of ids and of rare positives, on seeded streams whose true probabilities are known. */
class RareClassesTest {
    private static final LearnerSpec SPEC = Specs.of("task=classification");

    private static double chance(double margin) {
        return 1 / (1 + Math.exp(-margin));
    }

    private static double logLoss(double chance, boolean isPositive) {
        return -Math.log(isPositive ? chance : 1 - chance);
    }

    private static Example ids(int... values) {
        Features.Builder row = Features.builder();
        for (int field = 0; field < values.length; field++) {
            row.category("c" + field, "v" + values[field]);
        }
        return Example.of(row.build());
    }

    /** A fixed draw for each value of a field. */
    private static double effect(int field, int value) {
        return new SplittableRandom(1000L * field + value).nextGaussian();
    }

    @Test
    void rarePositivesAreCalibratedAndAreNoDrift() {
        Random random = new Random(1);
        Model model = SPEC.newModel("k");
        double[] losses = new double[2];
        double predicted = 0;
        double expected = 0;
        for (int t = 0; t < 80_000; t++) {
            int[] values = {random.nextInt(20), random.nextInt(40), random.nextInt(5000)};
            double truth = chance(-7 + 1.2 * effect(0, values[0]) + 0.7 * effect(1, values[1]));
            boolean isPositive = random.nextDouble() < truth;
            Outcome outcome = model.learn(ids(values), isPositive ? 1 : 0);
            if (t >= 40_000) {
                losses[0] += outcome.loss();
                losses[1] += logLoss(truth, isPositive);
                predicted += outcome.forecast().probability();
                expected += truth;
            }
        }

        assertThat(losses[0] / losses[1]).isLessThan(1.12);
        assertThat(predicted / expected).isBetween(0.8, 1.25);
        assertThat(model.metrics().drifts()).isZero();
    }

    @Test
    void theTwoFieldsThatMatterAmongManyLeadAndTheirPairsAreLearned() {
        Random random = new Random(2);
        Model model = SPEC.newModel("k");
        double[] losses = new double[2];
        for (int t = 0; t < 12_000; t++) {
            int[] values = random.ints(39, 0, 100).toArray();
            values[20] %= 10;
            values[31] %= 10;
            double alone = 0.7 * (effect(0, values[20]) + effect(1, values[31]));
            boolean isPositive = random.nextDouble() < chance(alone + 1.5 * effect(2, 10 * values[20] + values[31]));
            double loss = model.learn(ids(values), isPositive ? 1 : 0).loss();
            losses[0] += t < 8000 ? 0 : loss;
            losses[1] +=
                    t < 8000 ? 0 : logLoss(chance(alone + 1.5 * effect(2, 10 * values[20] + values[31])), isPositive);
        }

        assertThat(model.weights().importance().keySet().stream().limit(2)).containsExactlyInAnyOrder("c20", "c31");
        assertThat(model.weights().byName().keySet()).noneMatch(name -> name.startsWith("(other"));
        assertThat(losses[0] / losses[1]).isLessThan(1.2);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void hugeAmountsAreTheSignalOnceFraudsHaveHadThem(long seed) {
        Random random = new Random(seed);
        Model model = SPEC.newModel("k");
        List<Double> ofFrauds = new ArrayList<>();
        for (int t = 0; t < 20_000; t++) {
            boolean isHuge = random.nextInt(400) == 0;
            double amount = isHuge ? 3000 + 5000 * random.nextDouble() : Math.exp(3 + random.nextGaussian());
            Example row = Example.of(Features.builder()
                    .number("amount", amount)
                    .number("age", 18 + random.nextInt(60))
                    .build());
            double said = model.learn(row, (isHuge || random.nextInt(2000) == 0) ? 1 : 0)
                    .forecast()
                    .probability();
            if (isHuge) {
                ofFrauds.add(said);
            }
        }

        assertThat(ofFrauds.subList(12, ofFrauds.size()))
                .filteredOn(said -> said < 0.1)
                .hasSizeLessThanOrEqualTo(2);
    }

    @Test
    void aModelOfIdsThatIsStoredOftenGoesOnAlike() {
        Random random = new Random(3);
        Model straight = SPEC.newModel("k");
        Model stored = SPEC.newModel("k");
        int[] values = new int[12];
        for (int t = 0; t < 1500; t++) {
            for (int field = t % 5 == 0 ? 0 : 1; field < values.length; field++) {
                values[field] = random.nextInt(field == 0 ? 200 : 6);
            }
            stored = t % 50 == 0 ? Model.fromBytes(SPEC, "k", stored.toBytes(null), null) : stored;
            int label = random.nextDouble() < chance(effect(0, values[0])) ? 1 : 0;

            assertThat(stored.learn(ids(values), label).forecast().probability())
                    .isEqualTo(straight.learn(ids(values), label).forecast().probability());
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aModelOfARareClassIsNotReplacedByOneThatHasSeenNone(long seed) {
        Random random = new Random(seed);
        Model model = SPEC.newModel("k");
        double predicted = 0;
        double expected = 0;
        for (int t = 0; t < 30_000; t++) {
            double x = random.nextGaussian();
            int site = random.nextInt(20);
            double truth = chance(-6.4 + 0.8 * x + 0.7 * effect(0, site));
            Example row = Example.of(Features.builder()
                    .number("x", x)
                    .category("site", "s" + site)
                    .build());
            boolean isPositive = t > 1300 && random.nextDouble() < truth;
            double said = model.learn(row, isPositive ? 1 : 0).forecast().probability();
            predicted += t < 5000 ? 0 : said;
            expected += t >= 5000 && isPositive ? 1 : 0;
        }

        assertThat(predicted / expected).isBetween(0.75, 1.25);
    }
}
