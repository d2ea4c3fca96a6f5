package io.otol.core;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Linear;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import java.util.concurrent.atomic.AtomicBoolean;

/** A member that always says 0, and declines to learn while its test tells it to. */
record RefusingMember(AtomicBoolean refuses) implements Linear {
    record Of(AtomicBoolean refuses) implements Design {
        @Override
        public Stage create() {
            return new RefusingMember(refuses);
        }
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return blank.of(input, 0);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        return !refuses.get();
    }

    @Override
    public void transfer(StateStream state) {}

    @Override
    public Stage widened(Shape shape) {
        return this;
    }

    @Override
    public void addWeights(double share, int lags, double[] weights) {}

    @Override
    public void restart(double[] weights, int lags) {}
}
