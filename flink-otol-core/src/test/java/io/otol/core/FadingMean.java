package io.otol.core;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;

/** A toy member, whole in one file: it predicts a fading mean of the labels. */
final class FadingMean implements Stage {

    private final double rate;
    private double mean;

    record Of(double rate) implements Design {

        @Override
        public Stage create() {
            return new FadingMean(rate, 0);
        }
    }

    private FadingMean(double rate, double mean) {
        this.rate = rate;
        this.mean = mean;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return blank.of(input, mean);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        mean += rate * (label.value() - mean);
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        mean = state.number(mean);
    }

    @Override
    public Stage widened(Shape shape) {
        return this;
    }
}
