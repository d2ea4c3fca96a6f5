package io.otol.core.internal.wrapper;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.StoredDesign;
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
public final class Floor extends Wrapper {
    private final Loss loss;
    private boolean holds;

    /** The design. */
    public record Of(Loss loss, Design base) implements Design {
        /** It has no constants. */
        public static Of from(StoredDesign stored) {
            return new Of(stored.plan().loss(), stored.base());
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new Floor(loss, true, base.create());
        }

        @Override
        public Stage read(StateReader in) {
            return new Floor(loss, in.flag(), base.read(in));
        }

        @Override
        public Memo newMemo() {
            return new Bound(this);
        }
    }

    private static final class Bound extends Memo {
        private boolean holds;

        private Bound(Design design) {
            super(design);
        }

        @Override
        public Findings findings() {
            return super.findings().withNonNegative(() -> holds);
        }
    }

    private Floor(Loss loss, boolean holds, Stage base) {
        super(base);
        this.loss = loss;
        this.holds = holds;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double score = base.predict(input, earlier.base(0), blank.base(0)).score();
        ((Bound) blank).holds = holds;
        return blank.of(input, holds && loss.toPrediction(score) < 0 ? loss.toScore(0) : score);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        holds &= label.unscaled() >= 0;
        return true;
    }

    @Override
    public void write(StateWriter out) {
        out.flag(holds);
        base.write(out);
    }

    @Override
    public Stage widened(Shape shape) {
        return new Floor(loss, holds, base.widened(shape));
    }
}
