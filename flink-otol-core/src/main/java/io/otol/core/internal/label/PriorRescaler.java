package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import java.util.Map;
import java.util.TreeMap;

/**
 * Carries a prior over to a key whose labels lie elsewhere. If one of such a key's first labels is far from its
 * prediction, the base goes on in the prior's units, and this stage converts: by a ratio for a key that is smaller, and
 * else by an offset. Without it the base would unlearn the prior to reach the new level.
 */
public final class PriorRescaler extends Wrapper {
    /** The second and third label can undo what a wild first one did. */
    private static final int FIRST_LABELS = 3;

    /** A label this many typical errors off is taken to lie at another level. */
    private static final double FAR = 5;

    /** The typical error averages over about so many events. */
    private static final double MEMORY = 100;

    /** A key that is smaller still is more likely to have had a label of about 0. */
    private static final double SMALLEST_RATIO = 1e-3;

    // The key's label is the offset plus the ratio times the base's.
    private double offset;
    private double ratio = 1;

    /** In the base's units. */
    private double typicalError;

    /** How many more labels may change the offset and the ratio. */
    private int labelsLeft;

    public record Of(Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new PriorRescaler(this);
        }

        @Override
        public Memo newMemo() {
            return new RescalerMemo(this);
        }
    }

    private static final class RescalerMemo extends Memo implements Findings.Conversion {
        private final Label label = new Label();
        private double offset;
        private double ratio = 1;

        private RescalerMemo(Design design) {
            super(design);
        }

        @Override
        public double toKeyUnits(double score) {
            return offset + ratio * score;
        }
    }

    private PriorRescaler(Of design) {
        super(design.base.create());
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        RescalerMemo memo = (RescalerMemo) blank;
        memo.offset = offset;
        memo.ratio = ratio;
        return memo.of(
                input,
                memo.toKeyUnits(
                        base.predict(input, earlier.base(0), memo.base(0)).score()));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        double expected = memo.base(0).score();
        double offset = this.offset;
        double ratio = this.ratio;
        double typical = typicalError;
        if (labelsLeft > 0 && typical > 0 && Math.abs(label.value() - memo.score()) > FAR * ratio * typical) {
            double share = label.value() / expected;
            boolean smaller = expected > FAR * typical && share >= SMALLEST_RATIO && share < 1;
            ratio = smaller ? share : 1;
            offset = smaller ? 0 : label.value() - expected;
        }
        double value = Math.max(-Limits.VALUE, Math.min(Limits.VALUE, (label.value() - offset) / ratio));
        Label inner = ((RescalerMemo) memo).label.fill(value, label.importance(), label.isLate(), label.expert());
        if (!base.learn(memo.base(0), inner)) {
            return false;
        }
        this.offset = offset;
        this.ratio = ratio;
        labelsLeft = Math.max(0, labelsLeft - 1);
        long scored = memo.input().round() - 1;
        if (scored > 0) {
            double error = Math.min(Math.abs(value - expected), typical > 0 ? FAR * typical : Limits.VALUE);
            double next = typical + (error - typical) / Math.min(MEMORY, 1 + scored / 4.0);
            typicalError = next < 1e-150 ? 0 : next;
        }
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        offset = state.number(offset);
        ratio = state.number(ratio);
        typicalError = state.number(typicalError);
        labelsLeft = state.size(labelsLeft);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation model = base.explain(shape);
        double[] held = model.held;
        // The base's earlier labels are converted too, so their weights stay.
        Map<Integer, Double> byLag = new TreeMap<>(model.byLag);
        model.times(ratio, offset * (1 - model.sumOfLags()));
        model.byLag.putAll(byLag);
        return model.with(held, model.intercept, model.weights, model.effects);
    }

    @Override
    public Stage asPrior() {
        labelsLeft = FIRST_LABELS;
        return super.asPrior();
    }
}
