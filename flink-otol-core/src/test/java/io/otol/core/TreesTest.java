package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.internal.stage.Design;
import io.otol.core.internal.tree.BoostedTrees;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TreesTest {
    private static final long HOUR = 3_600_000;

    /** A label that no linear model can learn: the sign of a product. */
    private static Model eitherOr(Model model, int events, double sign) {
        Random random = new Random(model.rounds());
        for (int t = 0; t < events; t++) {
            double[] x = Specs.gaussians(random, 3);
            model.learn(Specs.example(x), Specs.label(model.spec(), 3 + sign * 4 * Math.signum(x[0] * x[1])));
        }
        return model;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification", "loss=absolute", "loss=poisson", "algorithm=d-ogd"})
    void learnWhatNoLineCan(String settings) {
        Model with = eitherOr(Specs.of(settings + " trees=on").newModel("k"), 1200, 1);
        Model without = eitherOr(Specs.of(settings + " trees=off").newModel(""), 1200, 1);
        assertThat(with.metrics().recentLoss())
                .isLessThan(0.3 * without.metrics().recentLoss());
    }

    @Test
    void byDefaultOnlyAutoWithoutAKeyHasThem() {
        assertThat(hasTrees(Specs.of("").newModel(""))).isTrue();
        assertThat(hasTrees(Specs.of("").newModel("k"))).isFalse();
        assertThat(hasTrees(Specs.of("algorithm=d-ogd").newModel(""))).isFalse();
        assertThat(hasTrees(LearnerSpec.builder().trees(true).build().newModel("k")))
                .isTrue();
        assertThat(Specs.of("trees=on").structure()).isEqualTo(Specs.of("").structure());
    }

    private static boolean hasTrees(Model model) {
        return eitherOr(model, 600, 1).metrics().recentMae() < 2;
    }

    @Test
    void aKeyDropsThoseOfAKeylessPriorUnlessTheyAreOn() {
        LearnerSpec spec = Specs.of("");
        Model keyless = eitherOr(spec.newModel(""), 800, 1);
        byte[] export = keyless.toBytes(null);
        Example example = Specs.example(1, 1, 0);
        Model dropped = Model.fromPrior(spec, "k", export, null);

        // Only the safety net's shares, which were learned beside the trees, tell it from a model that never had any.
        double linear = eitherOr(spec.newModel("k"), 800, 1).predict(example).prediction();
        assertThat(dropped.predict(example).prediction())
                .isCloseTo(
                        linear, within(0.02 * Math.abs(keyless.predict(example).prediction() - linear)));
        assertThat(Model.fromBytes(spec, "k", dropped.toBytes(null), null).toBytes(null))
                .isEqualTo(dropped.toBytes(null))
                .hasSizeLessThan(export.length / 4);
        for (Model kept : List.of(
                Model.fromPrior(spec, "", export, null),
                Model.fromPrior(Specs.of("trees=on"), "k", export, null),
                Model.fromBytes(spec, "k", export, null))) {
            assertThat(kept.predict(example).prediction())
                    .isEqualTo(keyless.predict(example).prediction());
        }
    }

    @Test
    void costLittleWhereTheyDoNotHelp() {
        Model with = Specs.of("").newModel("");
        Model without = Specs.of("").newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 3000; t++) {
            double[] x = Specs.gaussians(random, 4);
            double y = x[0] - x[1] + random.nextGaussian();
            with.learn(Specs.example(x), y);
            without.learn(Specs.example(x), y);
        }
        assertThat(with.metrics().mae()).isLessThan(1.01 * without.metrics().mae());
    }

    @Test
    void forgetAndStayBoundedAndGoOnFromAFullWindowBitForBit() {
        Model model = eitherOr(Specs.of("").newModel(""), 9000, 1);
        int full = model.toBytes(null).length;
        Model restored = Model.fromBytes(model.spec(), "", model.toBytes(null), null);
        assertThat(eitherOr(restored, 300, 1).toBytes(null))
                .isEqualTo(eitherOr(model, 300, 1).toBytes(null));

        eitherOr(model, 10_000, -1);
        assertThat(model.metrics().recentMae()).isLessThan(0.8);
        assertThat(model.toBytes(null).length).isCloseTo(full, within(full / 20));
    }

    @Test
    void splitCategoriesAndMissingValues() {
        Model model = Specs.of("").newModel("");
        Random random = new Random(2);
        for (int t = 0; t < 2500; t++) {
            int shop = random.nextInt(12);
            boolean missing = random.nextBoolean();
            Features features = Features.builder()
                    .category("shop", "s" + shop)
                    .number("x", missing ? Double.NaN : random.nextGaussian())
                    .build();
            model.learn(Example.of(features), (shop % 2 == 0) == missing ? 10 : 0);
        }
        assertThat(model.metrics().recentMae()).isLessThan(1);
    }

    @Test
    void learnFromLateLabelsWithSeasonsAndForecast() {
        Model with = lateAndSeasonal(Specs.of("").newModel(""));
        Model without = lateAndSeasonal(Specs.of("").newModel("k"));
        assertThat(with.metrics().recentMae())
                .isLessThan(0.6 * without.metrics().recentMae());

        byte[] before = with.toBytes(null);
        assertThat(with.forecast(24))
                .hasSize(24)
                .allSatisfy(step -> assertThat(step.prediction()).isCloseTo(rhythm(step.time()), within(8.0)));
        assertThat(with.toBytes(null)).isEqualTo(before);
        assertThat(with.weights().importance().keySet()).startsWith("(seasons)").contains("heat", "site");
    }

    private static double rhythm(long time) {
        return 100 + 30 * Math.sin(2 * Math.PI * time / (24 * HOUR));
    }

    private static Model lateAndSeasonal(Model model) {
        record Waiting(Example example, double label, byte[] forecast) {}
        Deque<Waiting> waiting = new ArrayDeque<>();
        Random random = new Random(3);
        for (int t = 0; t < 2500; t++) {
            double heat = random.nextGaussian();
            Features features = Features.builder()
                    .category("site", "s" + random.nextInt(3))
                    .number("heat", heat)
                    .build();
            Example example = Example.of(features).withTime(t * HOUR);
            double label = rhythm(t * HOUR) + 6 * Math.abs(heat) + 0.3 * random.nextGaussian();
            waiting.add(new Waiting(example, label, model.predict(example).toBytes()));
            if (waiting.size() > 6) {
                Waiting due = waiting.remove();
                model.learn(due.example, due.label, Forecast.fromBytes(model.spec(), due.forecast));
            }
        }
        return model;
    }

    @Test
    void seeTheChangeOfAFeatureThatRunsInTime() {
        Model model = Specs.of("task=classification").newModel("");
        Random random = new Random(4);
        double price = 0;
        for (int t = 0; t < 2000; t++) {
            double change = random.nextGaussian();
            price += change;
            model.learn(Specs.example(price), change > 0 ? 1 : -1);
        }
        assertThat(model.metrics().recentAccuracy()).isGreaterThan(0.95);
    }

    @ParameterizedTest
    @CsvSource({"'', 25", "seasons=week, 25", "'seasons=day,week,year', 29"})
    void theyHaveAColumnForEachSeasonalForecast(String settings, int columns) {
        Design design = Specs.pipeline(Specs.of(settings));
        while (!(design instanceof BoostedTrees.Of)) {
            design = design.bases().get(0);
        }

        assertThat(((BoostedTrees.Of) design).forecasts()).isEqualTo(columns);
    }
}
