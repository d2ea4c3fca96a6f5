package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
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
import java.util.List;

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

    private final Conversion conversion;

    public record Of(Design base) implements Design {

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new PriorRescaler(base.create(), new Conversion());
        }

        @Override
        public Stage read(StateReader in) {
            return new PriorRescaler(base.read(in), Conversion.read(in));
        }

        @Override
        public Memo newMemo() {
            return new RescalerMemo(this);
        }
    }

    /** The key's label is the offset plus the ratio times the base's. */
    private static final class Conversion {
        private double offset;
        private double ratio = 1;

        /** In the base's units. */
        private double typicalError;

        /** How many more labels may change it. */
        private int labelsLeft;

        void write(StateWriter out) {
            out.number(offset);
            out.number(ratio);
            out.number(typicalError);
            out.count(labelsLeft);
        }

        static Conversion read(StateReader in) {
            Conversion conversion = new Conversion();
            conversion.offset = in.number();
            conversion.ratio = in.number();
            conversion.typicalError = in.number();
            conversion.labelsLeft = in.size();
            return conversion;
        }
    }

    private static final class RescalerMemo extends Memo {
        private final Label label = new Label();
        private double offset;
        private double ratio = 1;

        private RescalerMemo(Design design) {
            super(design);
        }

        @Override
        public Findings findings() {
            return super.findings().withConversion(this::convert);
        }

        double convert(double score) {
            return offset + ratio * score;
        }
    }

    private PriorRescaler(Stage base, Conversion conversion) {
        super(base);
        this.conversion = conversion;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        RescalerMemo memo = (RescalerMemo) blank;
        memo.offset = conversion.offset;
        memo.ratio = conversion.ratio;
        return memo.of(
                input,
                memo.convert(base.predict(input, earlier.base(0), memo.base(0)).score()));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        double expected = memo.base(0).score();
        double offset = conversion.offset;
        double ratio = conversion.ratio;
        double typical = conversion.typicalError;
        if (conversion.labelsLeft > 0
                && typical > 0
                && Math.abs(label.value() - memo.score()) > FAR * ratio * typical) {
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
        conversion.offset = offset;
        conversion.ratio = ratio;
        conversion.labelsLeft = Math.max(0, conversion.labelsLeft - 1);
        long scored = memo.input().round() - 1;
        if (scored > 0) {
            double error = Math.min(Math.abs(value - expected), typical > 0 ? FAR * typical : Limits.VALUE);
            double next = typical + (error - typical) / Math.min(MEMORY, 1 + scored / 4.0);
            conversion.typicalError = next < 1e-150 ? 0 : next;
        }
        return true;
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        conversion.write(out);
    }

    @Override
    public Stage widened(Shape shape) {
        return new PriorRescaler(base.widened(shape), conversion);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        // The base's earlier labels are converted too, so their weights stay.
        double ofLags =
                below.byLag().values().stream().mapToDouble(weight -> weight).sum();
        Explanation model = below.times(conversion.ratio, conversion.offset * (1 - ofLags));
        return new Explanation(
                below.held(),
                model.intercept(),
                model.weights(),
                model.effects(),
                below.byLag(),
                model.names(),
                model.extras());
    }

    @Override
    public Stage asPrior() {
        conversion.labelsLeft = FIRST_LABELS;
        return super.asPrior();
    }
}
