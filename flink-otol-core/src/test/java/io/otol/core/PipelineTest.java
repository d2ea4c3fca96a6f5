package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.legacy.FormatOne;
import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.pipeline.StageTable;
import io.otol.core.internal.stage.Design;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A model keeps its own stages, whatever a later release makes the default. */
class PipelineTest {
    private static final LearnerSpec TODAY = Specs.of("");

    /** A release that has put the toy into the mix. */
    private static LearnerSpec withToy(double rate) {
        return TODAY.withStages(FadingMean.TABLE, (plan, forModel) -> {
            List<Design> members = new ArrayList<>(FormatOne.members(plan));
            members.add(new FadingMean.Of(rate));
            Design mix = new Ensemble.Of(plan.loss(), members, FormatOne.LEAD);
            return FormatOne.around(new LagFeatures.Of(plan.loss(), mix), plan, forModel);
        });
    }

    /** Noise about a level that moves slowly, with features that say nothing. */
    private static double[] run(Model model, int seed, int events) {
        Random random = new Random(seed);
        return IntStream.range(0, events)
                .mapToDouble(t -> model.learn(
                                Specs.example(Specs.gaussians(random, 12)), Math.sin(t / 60.0) + random.nextGaussian())
                        .forecast()
                        .prediction())
                .toArray();
    }

    @Test
    void aNewMemberLearnsAndEarnsItsPlaceInTheMix() {
        Model without = TODAY.newModel("k");
        Model with = withToy(0.1).newModel("k");
        Model idle = withToy(0).newModel("k");
        List.of(without, with, idle).forEach(model -> run(model, 1, 3000));
        assertThat(with.metrics().avgLoss())
                .isLessThan(without.metrics().avgLoss())
                .isLessThan(idle.metrics().avgLoss());
    }

    @Test
    void aNewMemberIsRestoredWithTheConstantsThatItHad() {
        Model model = withToy(0.1).newModel("k");
        run(model, 1, 300);
        Model restored = Model.fromBytes(withToy(0.9), "k", model.toBytes(null), null);
        assertThat(run(restored, 2, 300)).containsExactly(run(model, 2, 300));
        assertThat(restored.toBytes(null)).isEqualTo(model.toBytes(null));
    }

    @Test
    void aNewDefaultLeavesAStoredModelAsItWasAndBothShareAWorkspace() {
        LearnerSpec later = withToy(0.1);
        Model model = TODAY.newModel("k");
        run(model, 1, 300);
        Model restored = Model.fromBytes(later, "k", model.toBytes(null), null);
        Model newcomer = later.newModel("k");
        Workspace workspace = new Workspace();
        Random random = new Random(2);
        for (int t = 0; t < 100; t++) {
            Example example = Specs.example(Specs.gaussians(random, 12));
            newcomer.learn(example, t, null, workspace);
            assertThat(restored.predict(example, workspace).toBytes())
                    .isEqualTo(model.predict(example).toBytes());
            restored.learn(example, t, null, workspace);
            model.learn(example, t);
        }
        assertThat(restored.toBytes(null)).isEqualTo(model.toBytes(null));
    }

    @Test
    void aStoredAlgorithmKeepsItsDefaultSteps() {
        LearnerSpec today = Specs.of("algorithm=d-ogd");
        LearnerSpec later = today.withStages(
                StageTable.STANDARD,
                (plan, forModel) ->
                        FormatOne.around(ChosenAlgorithm.of(plan, new Defaults(0.3, 0.1, 7, 1, 64)), plan, forModel));
        Model restored = Model.fromBytes(later, "k", today.newModel("k").toBytes(null), null);
        assertThat(run(restored, 1, 50))
                .containsExactly(run(today.newModel("k"), 1, 50))
                .isNotEqualTo(run(later.newModel("k"), 1, 50));
    }

    @Test
    void aStageFromALaterReleaseIsRefusedByItsTag() {
        byte[] state = withToy(0.1).newModel("k").toBytes(null);
        assertThatThrownBy(() -> Model.fromBytes(TODAY, "k", state, null))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("stage 1000 in version 1");
    }

    /** Stored state holds a hash of this very text. A new setting belongs in a stage's constants, never here. */
    @Test
    void theStructureIsClosed() {
        assertThat(TODAY.structure())
                .hasToString("{algorithm=auto, domain=not the simplex, hidden=0, intercept=true, loss=squared,"
                        + " matrix=default, max-features=1024, scale=standard}");
        assertThat(Specs.of("coverage=0.5 seed=3").structure()).isEqualTo(TODAY.structure());
    }

    @Test
    void aConstantComesBackToTheBit() {
        Random random = new Random(1);
        DoubleStream.concat(
                        DoubleStream.of(0, 1e-7, 200, -0.1 / 3, Double.MIN_VALUE, Double.MAX_VALUE),
                        random.longs(5000).mapToDouble(Double::longBitsToDouble).filter(Double::isFinite))
                .forEach(value -> {
                    StateWriter out = new StateWriter(null);
                    out.constant(value);
                    assertThat(new StateReader(out.toBytes(), null).constant()).isEqualTo(value);
                });
    }
}
