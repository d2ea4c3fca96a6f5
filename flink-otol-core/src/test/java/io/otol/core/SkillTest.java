package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

/** Each figure against its definition, with unequal importances. */
class SkillTest {
    private final List<Row> rows = new ArrayList<>();

    private record Row(Outcome outcome, double label, double importance, boolean hasBaseline) {}

    private Metrics run(String settings) {
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        Random random = new Random(3);
        for (int t = 0; t < 2000; t++) {
            double[] x = Specs.gaussians(random, 2);
            double label = Specs.label(spec, x[0] + random.nextGaussian());
            Example example = Specs.example(x).withImportance(1 + t % 3);
            Row row = new Row(
                    model.learn(t % 2 == 0 ? example.withBaseline(0.5) : example, label), label, 1 + t % 3, t % 2 == 0);
            if (t > 0) {
                rows.add(row);
            }
        }
        return Model.fromBytes(spec, "k", model.toBytes(null), null).metrics();
    }

    private double mean(Predicate<Row> among, ToDoubleFunction<Row> value) {
        return rows.stream()
                        .filter(among)
                        .mapToDouble(row -> row.importance * value.applyAsDouble(row))
                        .sum()
                / rows.stream().filter(among).mapToDouble(Row::importance).sum();
    }

    @Test
    void ofARegression() {
        Skill skill = run("").warm();

        assertThat(skill.loss()).isCloseTo(mean(all -> true, row -> row.outcome.loss()), within(1e-9));
        assertThat(skill.ogdLoss()).isCloseTo(mean(all -> true, row -> row.outcome.ogdLoss()), within(1e-9));
        assertThat(skill.mae())
                .isCloseTo(
                        mean(
                                all -> true,
                                row -> Math.abs(
                                        row.label - row.outcome.forecast().prediction())),
                        within(1e-9));
        assertThat(skill.baselineLoss())
                .isCloseTo(mean(Row::hasBaseline, row -> Math.pow(row.label - 0.5, 2)), within(1e-9));
        assertThat(skill.lossBesideBaseline())
                .isCloseTo(mean(Row::hasBaseline, row -> row.outcome.loss()), within(1e-9));
        assertThat(skill.logLoss()).isNaN();
        assertThat(skill.accuracy()).isNaN();
    }

    @Test
    void ofTwoClasses() {
        Skill skill = run("task=classification").warm();

        assertThat(skill.logLoss()).isCloseTo(mean(all -> true, row -> row.outcome.loss()), within(1e-9));
        assertThat(skill.accuracy())
                .isCloseTo(
                        mean(all -> true, row -> (row.outcome.forecast().prediction() > 0) == (row.label > 0) ? 1 : 0),
                        within(1e-9));
        assertThat(skill.mae()).isNaN();
    }

    @Test
    void theBandsOfCalibrationAddUpToTheMeanProbabilityAndTheBaseRate() {
        List<Skill.Band> bands = run("task=classification").skill().calibration();
        // The bands also hold the first event, which has a weight of 1.
        double weight = rows.stream().mapToDouble(Row::importance).sum();

        assertThat(bands)
                .hasSizeBetween(8, 10)
                .extracting(Skill.Band::predicted)
                .isSorted();
        assertThat(bands).allSatisfy(band -> assertThat(band.predicted()).isCloseTo(band.observed(), within(0.1)));
        assertThat(bands.stream()
                                .mapToDouble(band -> band.weight() * band.observed())
                                .sum()
                        / weight)
                .isCloseTo(mean(all -> true, row -> row.label > 0 ? 1 : 0), within(1 / weight));
        assertThat(bands.stream()
                                .mapToDouble(band -> band.weight() * band.predicted())
                                .sum()
                        / weight)
                .isCloseTo(mean(all -> true, row -> row.outcome.forecast().probability()), within(0.003));
    }
}
