package io.otol.core.internal.tree;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Each row's descent (its negative gradient) and weight (its Hessian). A leaf's Newton step is the ratio of their sums. */
final class Gradients {
    /** A residual counts up to this many mean residuals. */
    private static final double RESIDUAL_CLIP = 5;

    private static final Loss LOGISTIC = Losses.logistic();

    double[] descents = {};
    double[] weights = {};

    void measure(Window window, Loss loss) {
        int rows = window.size();
        if (descents.length < rows) {
            descents = new double[window.labels.length];
            weights = new double[descents.length];
        }
        if (loss.dependsOnResidualOnly()) {
            ofResiduals(window, loss);
            return;
        }
        boolean logistic = loss.equals(LOGISTIC);
        for (int row = 0; row < rows; row++) {
            double score = (double) window.scores[row] + window.corrections[row];
            double slope = loss.slope(score, window.labels[row]);
            double size = Math.abs(slope);
            descents[row] = -slope * window.importances[row];
            weights[row] = window.importances[row]
                    * (logistic ? size * (1 - size) : loss.curvature(score, window.labels[row]));
        }
    }

    private void ofResiduals(Window window, Loss loss) {
        int rows = window.size();
        // Twice, so that a wild label does not set the limit that is meant for it.
        double usual = meanResidual(window, RESIDUAL_CLIP * meanResidual(window, Double.MAX_VALUE));
        double limit = RESIDUAL_CLIP * meanResidual(window, 4 * RESIDUAL_CLIP * usual);
        double sizes = 0;
        double squares = 0;
        for (int row = 0; row < rows; row++) {
            double residual = (double) window.labels[row] - window.corrections[row];
            descents[row] = -loss.slope(0, Vectors.clamp(residual, -limit, limit));
            sizes += Math.abs(descents[row]);
            squares += descents[row] * descents[row];
        }
        // The second is the inverse of the loss's mean curvature, about right for any bell-shaped noise.
        double step = loss == Losses.squared() ? 0.5 : squares > 0 ? Math.PI / 2 * usual * sizes / squares : 0;
        for (int row = 0; row < rows; row++) {
            weights[row] = window.importances[row];
            descents[row] *= step * weights[row];
        }
    }

    private static double meanResidual(Window window, double limit) {
        int rows = window.size();
        double sum = 0;
        for (int row = 0; row < rows; row++) {
            double size = Math.abs((double) window.labels[row] - window.corrections[row]);
            sum += size < limit ? size : limit;
        }
        return sum / rows;
    }
}
