package io.otol.core.internal.label;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.score.Softmax;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Widenable;
import io.otol.core.part.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * One-vs-rest: each class gets a binary learner with its first label. A {@link Softmax} turns their margins into
 * probabilities. Its score is the probability of the likeliest class.
 */
public final class OneVsRest extends Widenable implements Stage {
    public static final int MOST = 100;

    private final Of design;
    private List<BinaryLearner> learners = new ArrayList<>();
    private final Softmax softmax = new Softmax();
    private List<String> names = List.of();

    /** The position of the last label's class; −1 before the first. */
    private int last = -1;

    /**
     * @param first the learner of each of the first classes
     * @param favoured how many classes get that one
     * @param later a cheaper one for the others
     * @param calibrates whether the softmax learns
     */
    public record Of(Design first, int favoured, Design later, boolean calibrates) implements Design {

        @Override
        public List<Design> bases() {
            return List.of(first, later);
        }

        private Design learnerOf(int position) {
            return position < favoured ? first : later;
        }

        @Override
        public Stage create() {
            return new OneVsRest(this);
        }

        @Override
        public Memo newMemo() {
            return new ClassesMemo(this);
        }
    }

    /** A class's learner, and how many events came before its first. */
    private record BinaryLearner(String name, long missed, Stage stage) {
        BinaryLearner with(Stage other) {
            return new BinaryLearner(name, missed, other);
        }
    }

    private record ClassMemo(Input input, Memo memo, Findings.Regret regret) {}

    private static final class ClassesMemo extends Memo implements Findings.Classes {
        private final Of design;
        private final List<ClassMemo> byClass = new ArrayList<>();
        private final Label label = new Label();
        private double[] margins = {};
        private ClassProbabilities probabilities = ClassProbabilities.NONE;

        private ClassesMemo(Of design) {
            super(design);
            this.design = design;
        }

        @Override
        public ClassProbabilities probabilities() {
            return probabilities;
        }

        private ClassMemo ofClass(int position) {
            while (byClass.size() <= position) {
                Memo memo = design.learnerOf(byClass.size()).newMemo();
                byClass.add(new ClassMemo(new Input(), memo, memo.regret()));
            }
            return byClass.get(position);
        }

        @Override
        public Notes notes() {
            Notes[] below = new Notes[margins.length];
            Arrays.setAll(below, position -> ofClass(position).memo.notes());
            return Notes.of(Notes.NONE.own(), below);
        }
    }

    private OneVsRest(Of design) {
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        ClassesMemo classes = (ClassesMemo) blank;
        classes.margins = new double[learners.size()];
        double[] shadows = new double[learners.size()];
        for (int position = 0; position < shadows.length; position++) {
            ClassMemo own = classes.ofClass(position);
            classes.margins[position] = margin(learners.get(position), input, earlier.base(position), own);
            shadows[position] = own.regret.shadowScore(0);
        }
        classes.probabilities = new ClassProbabilities(
                names, softmax.probabilities(classes.margins), new Softmax().probabilities(shadows), last);
        return classes.of(input, classes.probabilities.highest());
    }

    private static double margin(BinaryLearner learner, Input input, Notes earlier, ClassMemo own) {
        return learner.stage
                .predict(own.input.fillAfter(input, learner.missed), earlier, own.memo)
                .score();
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        ClassesMemo classes = (ClassesMemo) memo;
        String name = requireNonNull(label.className());
        int known = names.indexOf(name);
        int position = known >= 0 ? known : names.size();
        BinaryLearner own = known >= 0 ? learners.get(known) : addedLearner(name, classes);
        if (!teach(own, position, 1, classes, label)) {
            return false;
        }
        for (int other = 0; other < learners.size(); other++) {
            if (other != position) {
                // One that would diverge skips the event: it is too late to refuse it.
                teach(learners.get(other), other, -1, classes, label);
            }
        }
        if (known < 0) {
            learners.add(own);
            names = Stream.concat(names.stream(), Stream.of(name)).toList();
        } else if (design.calibrates) {
            softmax.learn(classes.margins, known, label.importance());
        }
        last = position;
        return true;
    }

    private BinaryLearner addedLearner(String name, ClassesMemo classes) {
        if (names.size() >= MOST) {
            throw new RefusedException(
                    "the class '" + name + "' is one too many: a model has at most " + MOST + " classes");
        }
        Input input = classes.input();
        FeatureIndex index = input.index();
        Shape shape = Shape.of(input.features().length, index, input.randomSeed());
        BinaryLearner learner = new BinaryLearner(
                name, input.round() - 1, design.learnerOf(names.size()).create().widened(shape));
        margin(learner, input, Notes.NONE, classes.ofClass(names.size()));
        return learner;
    }

    private static boolean teach(BinaryLearner learner, int position, double side, ClassesMemo classes, Label label) {
        return learner.stage.learn(
                classes.ofClass(position).memo, classes.label.fill(side, label.importance(), label.isLate(), null));
    }

    @Override
    public void transfer(StateStream state) {
        state.each(
                learners,
                () -> new BinaryLearner("", 0, design.learnerOf(learners.size()).create()),
                learner -> new BinaryLearner(
                        state.text(learner.name), state.count(learner.missed), state.part(learner.stage)));
        names = learners.stream().map(BinaryLearner::name).toList();
        softmax.transfer(state);
        last = state.size(last + 1) - 1;
    }

    @Override
    public Stage widened(Shape shape) {
        OneVsRest wider = copy();
        wider.learners = new ArrayList<>(learners);
        wider.learners.replaceAll(learner -> learner.with(learner.stage.widened(shape)));
        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation model = new Explanation();
        learners.forEach(learner -> model.byClass.put(learner.name, learner.stage.explain(shape)));
        return model;
    }

    @Override
    public Stage asPrior() {
        learners.replaceAll(learner -> learner.with(learner.stage.asPrior()));
        return this;
    }
}
