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

/** Keeps a regression's prediction from being negative until a label is. It works in the label's own units. */
public final class NonNegativeClip extends Wrapper {
    private final Loss loss;
    private boolean clips = true;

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
        ((ClipMemo) blank).clips = clips;
        return blank.of(input, clips && loss.toPrediction(score) < 0 ? loss.toScore(0) : score);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        clips &= label.unscaled() >= 0;
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        clips = state.flag(clips);
        base.transfer(state);
    }
}
