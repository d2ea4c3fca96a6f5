package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MulticlassTest {
    private static final LearnerSpec SPEC = Specs.of("task=multiclass");

    private static String corner(double[] x) {
        return x[0] > 0 ? "east" : x[1] > 0 ? "north" : "south";
    }

    private static Example named(double[] x) {
        return Example.of(Features.builder()
                .number("a", x[0])
                .number("b", x[1])
                .number("noise", x[2])
                .build());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd", "algorithm=ot-ons", "algorithm=ogd loss=hinge"})
    void learnsClassesAsTheyComeAndScoresThem(String settings) {
        Model model = Specs.of("task=multiclass " + settings).newModel("k");
        Scorer scorer = new Scorer();
        Random random = new Random(1);
        for (int t = 0; t < 1500; t++) {
            double[] x = Specs.gaussians(random, 3);
            Forecast said = model.predict(named(x));
            Outcome outcome = model.learn(named(x), corner(x), null);
            assertThat(outcome.loss())
                    .isFinite()
                    .isEqualTo(said.loss(corner(x)))
                    .isEqualTo(outcome.logLoss());
            assertThat(outcome.hit()).isEqualTo(corner(x).equals(said.label()));
            scorer.add(outcome);
        }
        Forecast forecast = model.predict(named(new double[] {-2, 2, 0}));
        assertThat(forecast.label()).isEqualTo("north");
        assertThat(forecast.probabilities()).containsOnlyKeys("east", "north", "south");
        assertThat(forecast.probabilities().values().stream()
                        .mapToDouble(chance -> chance)
                        .sum())
                .isCloseTo(1, within(1e-12));

        Metrics metrics = Metrics.fromBytes(model.metrics().toBytes());
        assertThat(metrics.recentAccuracy()).isGreaterThan(0.85);
        assertThat(metrics.logLoss()).isLessThan(metrics.lastLabelLoss() / 3);
        assertThat(metrics.ogdLoss()).isLessThan(Math.log(3));
        assertThat(metrics.dRegret()).isCloseTo(1500 * metrics.logLoss(), within(1e-6));
        assertThat(scorer.skill().accuracy()).isEqualTo(metrics.accuracy());
        assertThat(scorer.sums().values()).allMatch(sum -> Double.isFinite(sum.doubleValue()));
        assertThat(model.weights().byName().get("east: a")).isPositive();
        assertThat(model.weights().importance().keySet()).startsWith("a", "b");
    }

    @Test
    void knowsNoClassAtFirst() {
        Forecast forecast = SPEC.newModel("k").predict(Specs.example(1));
        assertThat(SPEC.task()).isEqualTo(Task.MULTICLASS);
        assertThat(forecast.label()).isNull();
        assertThat(forecast.probabilities()).isEmpty();
        assertThat(forecast.loss("new")).isCloseTo(Math.log(2), within(1e-12));
    }

    @Test
    void lateLabelsWithTimesAndTreesGoOnThroughBytesBitForBit() {
        record Waiting(Example example, String label, Forecast forecast) {}
        Deque<Waiting> waiting = new ArrayDeque<>();
        Model model = SPEC.newModel("");
        Model restored = SPEC.newModel("");
        Workspace workspace = new Workspace();
        Random random = new Random(2);
        for (int t = 0; t < 700; t++) {
            double[] x = Specs.gaussians(random, 3);
            Example example = named(x).withTime(t * 3_600_000L);
            waiting.add(new Waiting(example, t > 200 && x[0] > 1 ? "far" : corner(x), model.predict(example)));
            if (waiting.size() > 5) {
                Waiting due = waiting.remove();
                restored = t % 23 == 0 ? Model.fromBytes(SPEC, "", restored.toBytes(null), null) : restored;
                restored.learn(due.example, due.label, Forecast.fromBytes(SPEC, due.forecast.toBytes()), workspace);
                assertThat(model.learn(due.example, due.label, due.forecast).loss())
                        .isEqualTo(due.forecast.loss(due.label));
            }
        }
        assertThat(restored.toBytes(null)).isEqualTo(model.toBytes(null));
        assertThat(model.metrics().recentAccuracy()).isGreaterThan(0.85);
        assertThat(Model.fromPrior(SPEC, "k", model.toBytes(null), null)
                        .predict(named(new double[] {3, 0, 0}))
                        .probabilities())
                .hasSize(4);
    }

    @Test
    void refusesAClassTooManyAndChangesNothing() {
        Model model = SPEC.newModel("k");
        for (int t = 0; t < Model.MOST_CLASSES; t++) {
            model.learn(Specs.example(t), "c" + t, null);
        }
        byte[] before = model.toBytes(null);
        assertThatThrownBy(() -> model.learn(Specs.example(1), "extra", null))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("extra", "100");
        assertThatThrownBy(() -> model.learn(Specs.example(1e300), "c1", null)).isInstanceOf(RefusedException.class);
        assertThatThrownBy(() -> model.learn(Specs.example(1).withImportance(-1), "c1", null))
                .isInstanceOf(RefusedException.class);
        assertThat(model.toBytes(null)).isEqualTo(before);
        assertThat(model.learn(Specs.example(1), "c1", null).loss()).isFinite();
    }

    @Test
    void theOtherTasksAreKeptApart() {
        LearnerSpec binary = Specs.of("task=classification");
        Forecast forecast = binary.newModel("k").predict(Specs.example(1));
        assertThat(forecast.label()).isNull();
        assertThat(forecast.probabilities()).isEmpty();
        assertThatThrownBy(() -> binary.newModel("k").learn(Specs.example(1), "a", null))
                .hasMessageContaining("--task multiclass");
        assertThatThrownBy(() -> SPEC.newModel("k").learn(Specs.example(1), 1)).isInstanceOf(RefusedException.class);
        assertThatThrownBy(() -> Model.fromBytes(binary, "k", SPEC.newModel("k").toBytes(null), null))
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> Specs.of("task=multiclass loss=squared")).hasMessageContaining("conflicts");
        assertThatThrownBy(() -> SPEC.newLearner("k")).isInstanceOf(IllegalStateException.class);
    }
}
