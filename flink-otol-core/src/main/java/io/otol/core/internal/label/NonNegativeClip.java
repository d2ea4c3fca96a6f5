package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;
import java.util.List;

/** Keeps a regression's prediction from being negative until a label is. It works in the label's own units. */
public final class NonNegativeClip extends Wrapper {
    private final Loss loss;
    private boolean clips;

    public record Of(Loss loss, Design base) implements Design {

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new NonNegativeClip(loss, true, base.create());
        }

        @Override
        public Stage read(StateReader in) {
            return new NonNegativeClip(loss, in.flag(), base.read(in));
        }

        @Override
        public Memo newMemo() {
            return new ClipMemo(this);
        }
    }

    private static final class ClipMemo extends Memo {
        private boolean clips;

        private ClipMemo(Design design) {
            super(design);
        }

        @Override
        public Findings findings() {
            return super.findings().withNonNegative(() -> clips);
        }
    }

    private NonNegativeClip(Loss loss, boolean clips, Stage base) {
        super(base);
        this.loss = loss;
        this.clips = clips;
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
    public void write(StateWriter out) {
        out.flag(clips);
        base.write(out);
    }

    @Override
    public Stage widened(Shape shape) {
        return new NonNegativeClip(loss, clips, base.widened(shape));
    }
}
