package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.OneVsRest;
import io.otol.core.internal.label.PausedClasses;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.pipeline.Graft;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.season.HolidayFactors;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.tree.BoostedTrees;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.Task;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every stage promises. It runs on each stage of the default pipelines, and on each member under each wrapper. */
@ParameterizedClass(name = "[{index}] {0}")
@MethodSource("cases")
class StageContractTest {
    private static final int EVENTS = 240;
    private static final int WIDTH = 4;

    /** Between them, their pipelines must have every kind of stage. */
    private static final List<LearnerSpec> SPECS = List.of(
            Specs.of(""),
            Specs.of("task=classification"),
            Specs.of("algorithm=ot-ons"),
            Specs.of("algorithm=d-ogd seasons=day,week,year"),
            Specs.of("hidden=3"),
            Specs.of("preset=theory radius=10 gradient-bound=1000 construct-iterations=10"),
            LearnerSpec.builder().learner(LastValue::new).build());

    private static final ObjectCodec CODEC = new ObjectCodec() {
        @Override
        public byte[] encode(Object value) {
            return ByteBuffer.allocate(Double.BYTES)
                    .putDouble(((LastValue) value).value)
                    .array();
        }

        @Override
        public Object decode(byte[] bytes) {
            LastValue learner = new LastValue();
            learner.value = ByteBuffer.wrap(bytes).getDouble();
            return learner;
        }
    };

    private static final class LastValue implements CustomLearner {
        private double value;

        @Override
        public double predict(double[] features) {
            return value;
        }

        @Override
        public void learn(double[] features, double label, double importance) {
            value = label;
        }
    }

    record Case(LearnerSpec spec, Design design) {
        @Override
        public String toString() {
            return flatten(design)
                            .limit(2)
                            .map(part -> part.getClass().getName().replaceAll(".*\\.", ""))
                            .toList() + " " + spec.settings();
        }
    }

    private final LearnerSpec spec;
    private final Design design;
    private final double[][] features = new double[EVENTS][];
    private final double[] labels = new double[EVENTS];

    /** The first events have no time, so that a stage has to take up times on its way. */
    private final Moment[] moments = new Moment[EVENTS];

    static Stream<Case> cases() {
        Stream<Case> listed =
                SPECS.stream().flatMap(spec -> flatten(Specs.pipeline(spec)).map(design -> new Case(spec, design)));
        // Below these, the stages are those that have been met already.
        Stream<Case> outer = Stream.of(
                        Specs.of("loss=quantile:0.9"),
                        Specs.of("task=multiclass"),
                        LearnerSpec.builder()
                                .holidays(date -> date.getDayOfMonth() % 9 == 0 ? "ninth" : null)
                                .build())
                .flatMap(spec -> flatten(Specs.pipeline(spec))
                        .filter(design -> design instanceof OneVsRest.Of
                                || design instanceof PausedClasses.Of
                                || design instanceof HolidayFactors.Of
                                || design instanceof LossAdapter.Of
                                || (design instanceof BoostedTrees.Of
                                        && spec.settings().containsKey("loss")))
                        .map(design -> new Case(spec, design)));
        return Stream.of(listed, outer, Stream.of(new Case(SPECS.get(0), new FadingMean.Of(0.2))))
                .flatMap(Function.identity())
                .flatMap(StageContractTest::aloneAndWrapped);
    }

    private static Stream<Design> flatten(Design design) {
        return Stream.concat(Stream.of(design), design.bases().stream().flatMap(StageContractTest::flatten));
    }

    private static Stream<Case> aloneAndWrapped(Case alone) {
        Design member = alone.design;
        Config plan = alone.spec.config();
        if (!member.bases().isEmpty()) {
            return Stream.of(alone);
        }
        return Stream.of(
                        member,
                        new Scaler.Of(plan, member),
                        new LagFeatures.Of(plan.loss(), false, member),
                        new Ensemble.Of(plan.loss(), List.of(member, new FadingMean.Of(0.5)), 0, 0))
                .map(design -> new Case(alone.spec, design));
    }

    StageContractTest(Case given) {
        spec = given.spec;
        design = given.design;
        Random random = new Random(1);
        for (int t = 0; t < EVENTS; t++) {
            features[t] = Specs.gaussians(random, WIDTH);
            labels[t] = Specs.label(spec, features[t][0] - features[t][2] + 0.1 * random.nextGaussian());
        }
        Timeline timeline = new Timeline(null);
        for (int t = 10; t < EVENTS; t++) {
            moments[t] = timeline.place((t + t / 50 * 9L) * 4 * Cadence.HOUR, 0);
            timeline.add(moments[t]);
        }
    }

    @BeforeAll
    static void coversEveryKindOfStage() {
        assertThat(cases().map(any -> any.design.getClass().getName()))
                .containsAll(new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("io.otol.core").stream()
                                .filter(type -> type.isAssignableTo(Design.class)
                                        && !type.isInterface()
                                        && !type.isEquivalentTo(Graft.class))
                                .map(JavaClass::getName)
                                .toList());
    }

    private static Shape shape(int size) {
        return new Shape(size, 0, at -> false, 7);
    }

    private static Stage fresh(Design design) {
        return design.create().widened(shape(WIDTH));
    }

    private static byte[] bytes(Stage stage) {
        StateWriter out = new StateWriter(CODEC);
        stage.transfer(out);
        return out.toBytes();
    }

    private Memo predict(Stage stage, int t, Notes earlier, Memo blank) {
        Input given = new Input().fill(t + 1L, 7, features[t], null).at(moments[t], false, Input.NO_LABELS);
        List<Term> terms = List.of(
                new Term("n" + t % 5, 2, Term.Kind.NUMBER, features[t][1], 1),
                new Term("word=" + t % 11, 4, Term.Kind.ITEM, 1, 0.5));
        return stage.predict(
                new Input().fillEncoded(given, features[t], null, t < 3 ? List.of() : terms), earlier, blank);
    }

    private Label label(int t, double value, double importance, boolean late) {
        return spec.task() == Task.MULTICLASS
                ? new Label().fillClass(t % 9 == 8 ? "rare" : value > 0 ? "high" : "low", importance, late)
                : new Label().fill(value, importance, late, null);
    }

    private double step(Stage stage, int t, Memo blank) {
        Memo memo = predict(stage, t, Notes.NONE, blank);
        assertThat(stage.learn(memo, label(t, labels[t], 1 + t % 2, false))).isTrue();
        return memo.score();
    }

    @Test
    void changesNeitherItselfByPredictingOrWideningNorItsInput() {
        Stage stage = fresh(design);
        Memo blank = design.newMemo();
        for (int t = 0; t < EVENTS; t++) {
            double[] given = features[t].clone();
            byte[] before = bytes(stage);
            Memo memo = predict(stage, t, Notes.NONE, blank);
            double score = memo.score();
            stage.widened(shape(WIDTH + 2));
            assertThat(memo).isSameAs(blank);
            assertThat(memo.input().features()).isSameAs(features[t]);
            assertThat(bytes(stage)).isEqualTo(before);
            assertThat(step(stage, t, blank)).isFinite().isEqualTo(score);
            assertThat(features[t]).isEqualTo(given);
        }
    }

    @Test
    void goesOnFromItsStoredStateBitForBit() {

        Stage uninterrupted = fresh(design);
        Stage restored = fresh(design);
        for (int t = 0; t < EVENTS; t++) {
            StateReader in = new StateReader(bytes(restored), CODEC);
            restored = design.read(in);
            in.finish();
            assertThat(step(restored, t, design.newMemo())).isEqualTo(step(uninterrupted, t, design.newMemo()));
        }
        assertThat(bytes(restored)).isEqualTo(bytes(uninterrupted));
    }

    @Test
    void takesNothingFromWhatAnotherKeyLeftInTheMemo() {
        Stage alone = fresh(design);
        Stage sharing = fresh(design);
        Stage other = fresh(design);
        Memo shared = design.newMemo();
        for (int t = 0; t < EVENTS; t++) {
            step(other, EVENTS - 1 - t, shared);
            assertThat(step(sharing, t, shared)).isEqualTo(step(alone, t, design.newMemo()));
        }
    }

    @Test
    void learnsALateLabelAlikeFromItsNotesAndFromTheirBytes() {
        Stage kept = fresh(design);
        Stage stored = fresh(design);
        Memo memo = design.newMemo();
        for (int t = 0; t < EVENTS; t += 2) {
            Notes notes = predict(kept, t, Notes.NONE, memo).notes();
            StateWriter out = new StateWriter(null);
            notes.transfer(out);
            step(kept, t + 1, memo);
            step(stored, t + 1, memo);
            Label late = label(t, labels[t], 1, true);
            assertThat(kept.learn(predict(kept, t, notes, memo), late)).isTrue();
            stored.learn(predict(stored, t, Notes.NONE.transfer(new StateReader(out.toBytes(), null)), memo), late);
        }
        assertThat(bytes(stored)).isEqualTo(bytes(kept));
    }

    @Test
    void staysFiniteOnHostileValues() {
        Stage stage = fresh(design);
        Memo blank = design.newMemo();
        double[] sizes = {0, 1, 1e-200, 1e4, 1};
        double[] importances = {1, 0, 1e12};
        for (int t = 0; t < EVENTS; t++) {
            Vectors.scale(sizes[t % sizes.length], features[t]);
            double label = Specs.label(spec, t % 7 == 0 ? 1e9 : labels[t]);
            Memo memo = predict(stage, t, Notes.NONE, blank);
            assertThat(memo.score()).isFinite();
            assertThat(stage.learn(memo, label(t, label, importances[t % importances.length], false)))
                    .isTrue();
        }
    }

    @Test
    void declinesWhatAllItsMembersDeclineAndIsThenUnchanged() {
        AtomicBoolean refuses = new AtomicBoolean();
        Design refusing = withMembers(design, new RefusingMember.Of(refuses));
        Stage stage = fresh(refusing);
        Memo blank = refusing.newMemo();

        for (int t = 0; t < EVENTS; t++) {
            byte[] before = bytes(stage);
            refuses.set(true);
            assertThat(stage.learn(predict(stage, t, Notes.NONE, blank), label(t, labels[t], 1, false)))
                    .isFalse();
            assertThat(bytes(stage)).isEqualTo(before);
            refuses.set(false);
            step(stage, t, blank);
        }
    }

    private static Design withMembers(Design design, Design member) {
        return design.bases().isEmpty() ? member : Graft.withBases(design, base -> withMembers(base, member));
    }
}
