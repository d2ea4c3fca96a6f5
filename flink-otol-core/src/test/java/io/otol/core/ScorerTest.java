package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.internal.outcome.Scores;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScorerTest {
    private final Scorer whole = new Scorer();
    private final Scorer early = new Scorer();
    private final Scorer late = new Scorer();

    private Metrics run(String settings) {
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 350; t++) {
            double[] x = Specs.gaussians(random, 2);
            double label = Specs.label(spec, x[0] + random.nextGaussian());
            double importance = 1 + t % 2;
            Outcome outcome =
                    model.learn(Specs.example(x).withImportance(importance).withBaseline(0.1), label);
            whole.add(outcome);
            (t < 120 ? early : late).add(outcome);
        }
        return model.metrics();
    }

    @Test
    void agreesWithTheMetricsOfARegression() {
        Metrics metrics = run("");
        assertThat(whole.skill().loss()).isCloseTo(metrics.avgLoss(), within(1e-12));
        assertThat(whole.skill().mae()).isCloseTo(metrics.mae(), within(1e-12));
        assertThat(whole.skill().rmse()).isCloseTo(Math.sqrt(metrics.avgLoss()), within(1e-12));
        assertThat(whole.coverage()).isEqualTo(metrics.coverage());
        assertThat(whole.dRegret()).isEqualTo(metrics.dRegret());
        assertThat(whole.dcRisk().upper()).isEqualTo(metrics.dcRisk().upper());
        assertThat(whole.sums())
                .containsEntry("EVENTS", 350.0)
                .containsEntry("INTERVALS", 349.0)
                .containsEntry("WEIGHT", 525.0)
                .containsEntry("warm WEIGHT", 524.0);
    }

    @Test
    void agreesWithTheMetricsOfAClassifier() {
        Metrics metrics = run("task=classification");
        assertThat(whole.skill().logLoss()).isCloseTo(metrics.avgLoss(), within(1e-12));
        assertThat(whole.skill().accuracy()).isEqualTo(metrics.accuracy());
        assertThat(whole.skill().auc()).isEqualTo(metrics.skill().auc());
        assertThat(whole.coverage()).isNaN();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification"})
    void mergesByWayOfItsNamedSums(String settings) {
        run(settings);
        Scorer merged = new Scorer();
        merged.merge(Scorer.of(early.sums()));
        merged.merge(late);
        merged.merge(Scorer.of(Map.of("events", 5)));
        assertThat(merged.sums())
                .containsOnlyKeys(whole.sums().keySet())
                .allSatisfy((name, sum) ->
                        assertThat(sum).as(name).isCloseTo(whole.sums().get(name), within(1e-9)));
        assertThat(merged.dcRisk().comparator()).isEqualTo(DcRisk.Comparator.BASELINE);
    }

    @Test
    void keepsTheNamesThatCheckpointsHold() {
        assertThat(Arrays.stream(Scores.Sum.values()).map(Enum::name).collect(Collectors.joining(" ")))
                .startsWith(
                        "WEIGHT LOSS ABSOLUTE_ERROR SQUARED_ERROR LOG_LOSS CORRECT EVENTS OGD_LOSS LAST_LABEL MEAN DAY_AGO WEEK_AGO YEAR_AGO LABEL_WEIGHT LABEL_MEAN LABEL_SQUARES BASELINE_EVENTS BASELINE_WEIGHT BASELINE_LOSS LOSS_BESIDE_BASELINE INTERVALS COVERED DRIFTS REGRET OGD_REGRET COMPARATOR RISK_SHARES RISK SQUARED_RISK OGD_RISK");
    }

    @Test
    void anExactRiskTakesInNoEstimatedShare() {
        Model estimated = Specs.of("").newModel("a");
        Model exact = Specs.of("").newModel("b");
        Scorer ofEstimated = new Scorer();
        Scorer ofExact = new Scorer();
        Scorer ofBoth = new Scorer();
        for (int t = 0; t < 50; t++) {
            Outcome first = estimated.learn(Specs.example(t).withBaseline(1e4), t);
            Outcome second = exact.learn(Specs.example(t).withMean(t), t);
            ofEstimated.add(first);
            ofExact.add(second);
            ofBoth.add(first);
            ofBoth.add(second);
        }
        assertThat(ofEstimated.dcRisk().value()).isNegative();
        double risk = ofExact.dcRisk().value();
        ofExact.merge(ofEstimated);
        ofEstimated.merge(ofExact);
        for (Scorer scorer : List.of(ofBoth, ofExact, ofEstimated)) {
            assertThat(scorer.dcRisk().isExact()).isTrue();
            assertThat(scorer.dcRisk().value()).isPositive().isEqualTo(risk);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification"})
    void theWarmSkillSurvivesAMergeAndItsSumsByName(String settings) {
        Metrics metrics = run(settings);
        early.merge(late);
        Scorer named = Scorer.of(early.sums());

        assertThat(named.warm().events()).isEqualTo(349);
        assertThat(named.skill().events()).isEqualTo(350);
        assertThat(named.warm().loss()).isCloseTo(metrics.warm().loss(), within(1e-12));
        assertThat(named.skill().loss(NaiveRule.LAST_LABEL)).isCloseTo(metrics.lastLabelLoss(), within(1e-12));
        assertThat(named.ogdRegret()).isCloseTo(525 * named.skill().ogdLoss(), within(1e-9));
        assertThat(named.drifts()).isZero();
    }
}
