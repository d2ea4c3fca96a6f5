package io.otol.core.internal.rule;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Limits;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.RefusedException;

/** A user's own learner as an update rule. */
public record CustomRule(CustomLearner learner) implements UpdateRule {
    @Override
    public UpdateRule widened(int features, long stream) {
        return this;
    }

    @Override
    public double predict(Round round) {
        double score = learner.predict(round.features.clone());
        if (!Limits.usable(score)) {
            throw new RefusedException(Limits.describeUnusable("the custom learner's prediction", score));
        }
        return score;
    }

    @Override
    public boolean learn(Round round, double score) {
        learner.learn(round.features.clone(), round.label, round.importance);
        return true;
    }

    @Override
    public double[] weights() {
        return new double[0];
    }

    @Override
    public void write(StateWriter out) {
        out.object(learner);
    }
}
