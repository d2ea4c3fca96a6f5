package io.otol.core.internal.math;

/** Weighs forecasts by a power of the inverse of their errors (Bates and Granger, 1969). A ratio of errors has no unit. */
public final class InverseErrorMixer {
    /** exp(−10) is too small a weight to move a forecast. */
    private static final double NEGLIGIBLE = 10;

    private InverseErrorMixer() {}

    /** Replaces the first so many errors by their weights, and returns the sum of those. */
    public static double weigh(double[] errors, int count, double power) {
        double least = Double.MAX_VALUE;
        for (int i = 0; i < count; i++) {
            least = errors[i] < least ? errors[i] : least;
        }
        double total = 0;
        for (int i = 0; i < count; i++) {
            errors[i] = merit(least, errors[i], power);
            total += errors[i];
        }
        return total;
    }

    /** The weight of an error beside a lesser one, which has the weight 1. */
    public static double merit(double lesser, double greater, double power) {
        if (!(lesser < greater)) {
            return 1;
        }
        double ratio = lesser / greater;
        // It is at most exp(−power (1 − ratio)), which spares an old key most of the work.
        if (power * (1 - ratio) > NEGLIGIBLE) {
            return 0;
        }
        // By squaring, and linear between whole powers: cheaper than pow, and the same on every processor.
        int whole = (int) power;
        double result = 1 - (power - whole) * (1 - ratio);
        for (double square = ratio; whole > 0; whole >>= 1, square *= square) {
            result *= (whole & 1) == 0 ? 1 : square;
        }
        return result;
    }
}
