package io.otol.core.internal.tree;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Each row's pull and weight: a leaf's Newton step is the sum of its pulls over the sum of its weights. */
final class Slopes {
    /** A residual counts up to this many mean residuals. */
    private static final double REACH = 5;

    private static final Loss LOGISTIC = Losses.logistic();

    double[] pulls = {};
    double[] weights = {};

    void measure(Window window, Loss loss) {
        int rows = window.size();
        if (pulls.length < rows) {
            pulls = new double[window.labels.length];
            weights = new double[pulls.length];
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
            pulls[row] = -slope * window.importances[row];
            weights[row] = window.importances[row]
                    * (logistic ? size * (1 - size) : loss.curvature(score, window.labels[row]));
        }
    }

    private void ofResiduals(Window window, Loss loss) {
        int rows = window.size();
        // Twice, so that a wild label does not set the limit that is meant for it.
        double usual = meanResidual(window, REACH * meanResidual(window, Double.MAX_VALUE));
        double limit = REACH * meanResidual(window, 4 * REACH * usual);
        double sizes = 0;
        double squares = 0;
        for (int row = 0; row < rows; row++) {
            double residual = (double) window.labels[row] - window.corrections[row];
            pulls[row] = -loss.slope(0, Vectors.clamp(residual, -limit, limit));
            sizes += Math.abs(pulls[row]);
            squares += pulls[row] * pulls[row];
        }
        // The second is the inverse of the loss's mean curvature, about right for any bell-shaped noise.
        double step = loss == Losses.squared() ? 0.5 : squares > 0 ? Math.PI / 2 * usual * sizes / squares : 0;
        for (int row = 0; row < rows; row++) {
            weights[row] = window.importances[row];
            pulls[row] *= step * weights[row];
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
