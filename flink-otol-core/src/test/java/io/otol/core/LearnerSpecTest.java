package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domains;
import io.otol.core.part.Experts;
import io.otol.core.part.Losses;
import io.otol.core.part.StepSchedule;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LearnerSpecTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "step=0.1 | auto tunes itself and takes no --step",
                "algorithm=sgd | --algorithm: 'sgd' is not one of auto, ogd",
                "algorithm=ogd step=fast | --step: 'fast' is not a schedule",
                "algorithm=ogd radius=-1 | --radius: '-1' is not a positive number",
                "loss=hinge task=regression | conflicts with --task",
                "algorithm=auto loss=cauchy | use --algorithm ot-ogd",
                "algorithm=d-ogd preset=theory | needs --radius",
                "algorithm=d-ogd preset=theory radius=1 | needs --gradient-bound",
                "algorithm=ot-ogd preset=theory radius=1 gradient-bound=1 | needs --horizon",
                "algorithm=ot-ons preset=theory radius=1 gradient-bound=1 | give --l2",
                "algorithm=ot-omd mirror=entropic radius=1 | simplex only"
            })
    void namesWhatIsWrong(String settings, String message) {
        assertThatThrownBy(() -> Specs.of(settings))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }

    @Test
    void saysWhichSettingHasNoEffect() {
        assertThat(Specs.of("algorithm=ogd epsilon=2").notes()).containsExactly("ogd has no use for --epsilon");
    }

    @Test
    void itsSettingsBuildItAgain() {
        LearnerSpec spec = LearnerSpec.builder()
                .algorithm(Algorithm.OT_ONS)
                .loss(Losses.huber(2))
                .domain(Domains.box(-1, 2))
                .step(StepSchedule.inverseSqrt(0.5))
                .expertSource(Experts.multiStart(3))
                .build();
        LearnerSpec.Builder again = LearnerSpec.builder();
        spec.settings().forEach(again::set);
        assertThat(spec.isBuiltIn()).isTrue();
        assertThat(again.build().settings()).isEqualTo(spec.settings()).hasSize(5);
        assertThat(spec.toBuilder().step(t -> 1).build().isBuiltIn()).isFalse();
    }

    @Test
    void stateCarriesOnUnderAnotherStepOrRadiusButNotAnotherAlgorithm() {
        Learner learner = Specs.of("algorithm=d-ogd scale=none step=0.1").newLearner("k");
        learner.learn(new double[] {1}, 50);
        byte[] state = learner.toBytes(null);

        assertThat(Learner.fromBytes(Specs.of("algorithm=d-ogd scale=none step=0.2"), "k", state, null)
                        .weights())
                .containsExactly(learner.weights());
        assertThat(Vectors.norm(Learner.fromBytes(Specs.of("algorithm=d-ogd scale=none radius=1"), "k", state, null)
                        .weights()))
                .isCloseTo(1, within(1e-12));
        assertThatThrownBy(() -> Learner.fromBytes(Specs.of("algorithm=ogd scale=none"), "k", state, null))
                .hasMessageContaining("another algorithm");
        assertThatThrownBy(() -> Learner.fromBytes(learner.spec(), "k", Arrays.copyOf(state, 30), null))
                .hasMessageContaining("damaged");
    }

    @Test
    void seedAndKeyEachChangeTheDraws() {
        Set<Double> predictions = new HashSet<>();
        for (Learner learner : List.of(
                Specs.of("algorithm=ot-ogd scale=none").newLearner("a"),
                Specs.of("algorithm=ot-ogd scale=none").newLearner("b"),
                Specs.of("algorithm=ot-ogd scale=none seed=1").newLearner("a"))) {
            learner.learn(new double[] {1}, 1);
            predictions.add(learner.predict(new double[] {1}));
        }
        assertThat(predictions).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource({"algorithm=d-ogd, 2000", "algorithm=auto, 20000"})
    void stateAtThirtyTwoFeaturesStaysInItsBudget(String settings, int bytes) {
        Random random = new Random(1);
        Model model = Specs.of(settings).newModel("k");
        for (int t = 0; t < 20_000; t++) {
            model.learn(Specs.example(Specs.gaussians(random, 32)), random.nextGaussian());
        }
        assertThat(model.toBytes(null).length).isLessThan(bytes);
    }
}
