package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;

/**
 * Keeps a regression's prediction from being negative until a label is. In a series of times a rare negative label is taken for a
 * return or a write-off, and changes nothing. It works in the label's own units.
 */
public final class NonNegativeClip extends Wrapper {
    /** A negative label adds so much to the debt, and any other pays 1 off: one in twenty is still rare. */
    private static final int NEGATIVE = 20;

    /** It allows one negative label, but not among the first two and not another soon after. */
    private static final int MOST_DEBT = 30;

    private static final int FIRST_DEBT = MOST_DEBT - NEGATIVE + 2;

    /** Negative labels are then the rule, as in a winter's temperatures, and stay so. */
    private static final int FOR_GOOD = 200;

    private final Loss loss;
    private int debt = FIRST_DEBT;

    public record Of(Loss loss, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new NonNegativeClip(this);
        }

        @Override
        public Memo newMemo() {
            return new ClipMemo(this);
        }
    }

    private static final class ClipMemo extends Memo implements Findings.Sign {
        private boolean clips;

        private ClipMemo(Design design) {
            super(design);
        }

        @Override
        public boolean isNonNegative() {
            return clips;
        }
    }

    private NonNegativeClip(Of design) {
        super(design.base.create());
        loss = design.loss;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double score = base.predict(input, earlier.base(0), blank.base(0)).score();
        boolean clips = debt <= MOST_DEBT;
        ((ClipMemo) blank).clips = clips;
        return blank.of(input, clips && loss.toPrediction(score) < 0 ? loss.toScore(0) : score);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        if (label.unscaled() < 0) {
            debt = memo.input().moment() == null ? FOR_GOOD : Math.min(FOR_GOOD, debt + NEGATIVE);
        } else if (debt > 0 && debt < FOR_GOOD) {
            debt--;
        }
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        debt = Math.floorMod(state.size((debt + 1) % (FOR_GOOD + 1)) - 1, FOR_GOOD + 1);
        base.transfer(state);
    }
}
