package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Linear;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;

/** Repeats the last label, times a weight. It has no state, so it is its own design. With no history above, it says 0. */
public record LastLabel(double weight) implements Linear, Design {

    @Override
    public Stage create() {
        return this;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return blank.of(input, input.lags() == 0 ? 0 : weight * input.features()[0]);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        return true;
    }

    @Override
    public void transfer(StateStream state) {}

    @Override
    public Stage widened(Shape shape) {
        return this;
    }

    @Override
    public void addWeights(double share, int lags, double[] sum) {
        if (sum.length > 0 && lags > 0) {
            sum[0] += share * weight;
        }
    }

    @Override
    public void restart(double[] weights, int lags) {}

    @Override
    public Explanation explain(Shape shape) {
        double[] weights = new double[Math.max(0, shape.size())];
        addWeights(1, shape.lags(), weights);
        return new Explanation().linear(weights);
    }
}
