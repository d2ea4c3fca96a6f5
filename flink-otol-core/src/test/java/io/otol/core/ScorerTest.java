package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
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
            whole.add(outcome, label, importance);
            (t < 120 ? early : late).add(outcome, label, importance);
        }
        return model.metrics();
    }

    @Test
    void agreesWithTheMetricsOfARegression() {
        Metrics metrics = run("");
        assertThat(whole.mean(Scorer.Sum.LOSS)).isCloseTo(metrics.avgLoss(), within(1e-12));
        assertThat(whole.mean(Scorer.Sum.ABSOLUTE_ERROR)).isCloseTo(metrics.mae(), within(1e-12));
        assertThat(whole.rmse()).isCloseTo(Math.sqrt(metrics.avgLoss()), within(1e-12));
        assertThat(whole.coverage()).isEqualTo(metrics.coverage());
        assertThat(whole.sum(Scorer.Sum.REGRET)).isEqualTo(metrics.dRegret());
        assertThat(whole.dcRisk().upper()).isEqualTo(metrics.dcRisk().upper());
        assertThat(whole.sums())
                .containsEntry("learned", 350L)
                .containsEntry("intervals", 349L)
                .containsEntry("weight", 525.0)
                .containsEntry("warmWeight", 524.0);
    }

    @Test
    void agreesWithTheMetricsOfAClassifier() {
        Metrics metrics = run("task=classification");
        assertThat(whole.mean(Scorer.Sum.LOG_LOSS)).isCloseTo(metrics.avgLoss(), within(1e-12));
        assertThat(whole.mean(Scorer.Sum.CORRECT)).isEqualTo(metrics.accuracy());
        assertThat(whole.count(Scorer.Sum.POSITIVES)).isBetween(140L, 210L);
        assertThat(whole.coverage()).isNaN();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification"})
    void mergesByWayOfItsNamedSums(String settings) {
        run(settings);
        Scorer merged = new Scorer();
        merged.merge(Scorer.of(early.sums(), early.comparator()));
        merged.merge(late);
        merged.merge(Scorer.of(Map.of("events", 5), DcRisk.Comparator.OGD));
        for (Scorer.Sum sum : Scorer.Sum.values()) {
            assertThat(merged.sum(sum)).as(sum.name()).isCloseTo(whole.sum(sum), within(1e-9));
        }
        assertThat(merged.comparator()).isEqualTo(DcRisk.Comparator.BASELINE);
    }

    @Test
    void keepsTheNamesThatCheckpointsHold() {
        assertThat(String.join(" ", whole.sums().keySet()))
                .startsWith("learned drifts intervals covered positives riskShares weight loss ogdLoss lastLabelLoss"
                        + " warmWeight warmLoss regret ogdRegret risk squaredRisk ogdRisk"
                        + " absoluteError squaredError logLoss correct");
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
            ofEstimated.add(first, t, 1);
            ofExact.add(second, t, 1);
            ofBoth.add(first, t, 1);
            ofBoth.add(second, t, 1);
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
        Scorer named = Scorer.of(early.sums(), early.comparator());

        assertThat(named.warm().events()).isEqualTo(349);
        assertThat(named.skill().events()).isEqualTo(350);
        assertThat(named.warm().loss()).isCloseTo(metrics.warm().loss(), within(1e-12));
        assertThat(named.sum(Scorer.Sum.WARM_LOSS) / 524).isCloseTo(named.warm().loss(), within(1e-12));
        assertThat(named.mean(Scorer.Sum.LAST_LABEL_LOSS))
                .isCloseTo(named.skill().loss(NaiveRule.LAST_LABEL), within(1e-12));
        assertThat(named.sum(Scorer.Sum.OGD_REGRET)).isCloseTo(named.sum(Scorer.Sum.OGD_LOSS), within(1e-9));
        assertThat(named.count(Scorer.Sum.DRIFTS)).isZero();
        assertThat(settings.isEmpty() ? named.mean(Scorer.Sum.ABSOLUTE_ERROR) : named.mean(Scorer.Sum.CORRECT))
                .isCloseTo(
                        settings.isEmpty() ? named.skill().mae() : named.skill().accuracy(), within(1e-12));
    }
}
