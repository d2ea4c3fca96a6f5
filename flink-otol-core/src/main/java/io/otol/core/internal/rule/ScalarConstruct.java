package io.otol.core.internal.rule;

import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/**
 * Construct for a linear model on a centred ball. Every gradient is a multiple of x plus one of the iterate, and the
 * projection only scales, so each iterate is a·w + b·x and the loop needs just a and b: O(K), not O(dK).
 */
final class ScalarConstruct {
    private static final Class<?> HINGE = Losses.hinge().getClass();

    private static final Class<?> LOGISTIC = Losses.logistic().getClass();

    /** Up to here the series is good to 14 digits, and the odds cannot overflow. */
    private static final double LARGEST_SERIES_STEP = 0.0625;

    private static final double LARGEST_SERIES_MARGIN = 500;

    /** Below this, 1 − the closed form would lose too many digits. */
    private static final double LEAST_CLOSED_FORM_RATE = 1e-7;

    /** The expert is alongWeights·w + alongFeatures·x. */
    double alongWeights;

    double alongFeatures;

    /** The largest squared gradient norm met, if the recipe has a theorem to check. */
    double steepest;

    /** @param squaredWeights ‖w‖²; may be 0 if there is neither a radius nor a penalty */
    void run(Recipe recipe, Round round, double squaredWeights, double score) {
        InnerSteps steps = recipe.innerSteps();
        double factor = steps.factor.at(round);
        int count = steps.iterations.at(round.number);
        steepest = 0;
        boolean plain = recipe.l2() == 0 && recipe.theorem() == null;
        if (!plain || !closedForm(recipe, round, squaredWeights, score, factor, count)) {
            loop(recipe, round, squaredWeights, score, factor, count);
        }
    }

    /** The iterates move one way along x, so if the farthest is inside the ball the projection stays idle. */
    private boolean closedForm(
            Recipe recipe, Round round, double squaredWeights, double score, double factor, int count) {
        InnerSteps steps = recipe.innerSteps();
        double length = round.squaredLength;
        double rate = factor * round.importance * length;
        double farthest;
        if (recipe.loss() == Losses.squared()) {
            double first = 2 * rate * steps.largest;
            if (!(first <= 1 && first >= LEAST_CLOSED_FORM_RATE)) {
                return false;
            }
            double fit = (round.label - score) / length;
            alongFeatures = fit * (1 - steps.meanResidual(2 * rate, count));
            double reach = 2 * rate * steps.sum(count);
            farthest = reach < 1 ? fit * reach : fit;
        } else if (recipe.loss().getClass() == HINGE && rate > 0) {
            int taken = steps.stepsToCover((1 - round.label * score) / rate, count);
            double direction = round.label * factor * round.importance;
            alongFeatures = direction * steps.meanSum(taken, count);
            farthest = direction * steps.sum(taken);
        } else if (recipe.loss().getClass() == LOGISTIC
                && rate * steps.largest <= LARGEST_SERIES_STEP
                && Math.abs(score) < LARGEST_SERIES_MARGIN) {
            double direction = round.label * factor * round.importance;
            farthest = direction * climb(steps.table, count, round.label * score, rate);
            alongFeatures *= direction;
        } else {
            return false;
        }
        alongWeights = 1;
        double radius = recipe.domain().ballRadius();
        return squaredWeights + farthest * (2 * score + farthest * length) <= radius * radius;
    }

    /**
     * The logistic loss's steps. Each waits for e^margin of the one before, so that is carried along, and multiplied by
     * a short series for e^step. Returns the sum of the steps, and leaves the mean of their running sums.
     */
    private double climb(double[] table, int count, double margin, double rate) {
        double odds = Math.exp(margin);
        double sum = 0;
        double sumOfSums = 0;
        for (int j = 0; j < count; j++) {
            double step = table[j] / (1 + odds);
            sum += step;
            sumOfSums += sum;
            double h = rate * step;
            double h2 = h * h;
            double low = (1 + h) + h2 * (1.0 / 2 + h * (1.0 / 6));
            double high = (1.0 / 24 + h * (1.0 / 120)) + h2 * (1.0 / 720 + h * (1.0 / 5040));
            odds *= low + h2 * h2 * high;
        }
        alongFeatures = sumOfSums / count;
        return sum;
    }

    private void loop(Recipe recipe, Round round, double squaredWeights, double score, double factor, int count) {
        Loss loss = recipe.loss();
        double[] table = recipe.innerSteps().table;
        double radius = recipe.domain().ballRadius();
        double length = round.squaredLength;
        double pull = 2 * recipe.l2();
        boolean watched = recipe.theorem() != null;
        double a = 1;
        double b = 0;
        double sumA = 0;
        double sumB = 0;
        double squaredNorm = squaredWeights;
        for (int j = 0; j < count; j++) {
            double current = a * score + b * length;
            double slope = round.importance * loss.slope(current, round.label);
            if (watched) {
                steepest =
                        Math.max(steepest, slope * slope * length + pull * (2 * slope * current + pull * squaredNorm));
            }
            if (slope == 0 && pull == 0) {
                sumA += (count - j) * a;
                sumB += (count - j) * b;
                break;
            }
            double step = factor * table[j];
            a -= step * pull * a;
            b = b * (1 - step * pull) - step * slope;
            squaredNorm = a * a * squaredWeights + b * (2 * a * score + b * length);
            if (squaredNorm > radius * radius) {
                double shrink = radius / Math.sqrt(squaredNorm);
                a *= shrink;
                b *= shrink;
                squaredNorm = radius * radius;
            }
            sumA += a;
            sumB += b;
        }
        alongWeights = sumA / count;
        alongFeatures = sumB / count;
    }
}
