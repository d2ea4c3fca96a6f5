package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.tree.SampledTrees;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;

/** A linear model, trees that know its score, and the blend of the two. */
final class Regressor {
    private static final double ERROR_MEMORY = 1000;
    private static final double BLEND_MEMORY = 5000;

    /** Beyond this a margin's chance is 0 or 1 for all purposes, and its curvature underflows. */
    private static final double WIDEST_MARGIN = 12;

    private final Loss loss;
    private final double limit;
    private final LinearModel linear;
    private final SampledTrees trees;
    private final BlendShare blend = new BlendShare();
    private long rounds;
    private double usualError;

    Regressor(Loss loss, LinearModel linear, int window) {
        this.loss = loss;
        this.linear = linear;
        limit = loss.task() == Task.CLASSIFICATION ? WIDEST_MARGIN : Limits.VALUE;
        trees = new SampledTrees(window, loss);
    }

    long rounds() {
        return rounds;
    }

    double usualError() {
        return usualError;
    }

    /** Completes the row with what the linear model says, and returns the trees' score. */
    double score(Encoded inputs) {
        float score = (float) scoreLinear(inputs);
        inputs.row[FixedColumn.LINEAR_SCORE.at()] = score;
        return Vectors.clamp(trees.score(inputs.row), -limit, limit);
    }

    private double scoreLinear(Encoded inputs) {
        inputs.complete();
        return Vectors.clamp(linear.score(inputs), -limit, limit);
    }

    double blended(float[] row, double ofTrees) {
        double ofLinear = row[FixedColumn.LINEAR_SCORE.at()];
        return ofLinear + blend.share(0.5, BlendShare.GROUP_PRECISION) * (ofTrees - ofLinear);
    }

    /** The trees get the row as it was scored: today's weights know labels that came after it. */
    void learn(Encoded inputs, boolean[] categorical, float[] row, double ofTrees, double label, double importance) {
        inputs.recall(row);
        double now = scoreLinear(inputs);
        linear.learn(inputs, Descent.of(loss, now, label, usualError, importance));
        inputs.recall(row);
        double score = blended(row, ofTrees);
        blend.learn(
                ofTrees - row[FixedColumn.LINEAR_SCORE.at()],
                blend.share(0.5, BlendShare.GROUP_PRECISION),
                Descent.of(loss, score, label, usualError, importance),
                BLEND_MEMORY);
        trees.learn(inputs.row, categorical, label, importance);
        usualError = Descent.usualError(usualError, label - now, Math.min((double) ++rounds, ERROR_MEMORY));
    }

    double[] effects() {
        return trees.effects();
    }

    void transfer(StateStream state) {
        rounds = state.count(rounds);
        usualError = state.number(usualError);
        linear.transfer(state);
        trees.transfer(state);
        blend.transfer(state);
    }
}
