package io.otol.core.internal.math;

/**
 * A covariance as U·D·Uᵀ (Bierman, 1977), in floats. No rounding can make that indefinite, however collinear the inputs, so
 * half the bytes will do. Inputs beyond U's columns have only a variance. All inputs must be of about unit size.
 *
 * @param columns how many U has
 * @param triangle U, as a {@link UnitTriangle}
 * @param diagonal D, for all inputs
 */
@SuppressWarnings("ArrayRecordComponent") // Its owner stores the arrays, and nobody compares two.
public record Factors(int columns, float[] triangle, float[] diagonal) {
    private static final float LEAST_VARIANCE = 1e-15f;
    private static final double LEAST_NOISE = 1e-6;
    private static final double LARGEST_NOISE = 1e15;

    /** The vectors of one update. It belongs to a memo. */
    public static final class Scratch {
        /** Uᵀ·inputs, and then the columns' pulls. */
        private float[] rotated = {};

        /** The inputs, then D·Uᵀ·inputs, and then covariance·inputs. */
        private float[] gain = {};

        /** The part of the variance that lies beyond the columns. */
        private float beyond;

        public Scratch() {}
    }

    /** All zeros, for so many inputs and at most so many columns. */
    public static Factors blank(int size, int mostColumns) {
        int columns = Math.min(size, mostColumns);
        return new Factors(columns, new float[UnitTriangle.columnStart(columns)], new float[size]);
    }

    /** A copy for more inputs, whose own variances are 0. */
    public Factors widened(int size, int mostColumns) {
        Factors wider = blank(size, mostColumns);
        System.arraycopy(triangle, 0, wider.triangle, 0, triangle.length);
        System.arraycopy(diagonal, 0, wider.diagonal, 0, diagonal.length);
        return wider;
    }

    /** A guess at {@link #variance} from the diagonal alone, mostly too high. */
    public double roughVariance(double[] inputs) {
        double sum = 0;
        for (int i = 0; i < diagonal.length; i++) {
            sum += diagonal[i] * (inputs[i] * inputs[i]);
        }
        return sum;
    }

    /** inputsᵀ·covariance·inputs. */
    public double variance(double[] inputs, Scratch scratch) {
        if (scratch.gain.length < inputs.length) {
            scratch.gain = new float[inputs.length];
            scratch.rotated = new float[inputs.length];
        }
        float[] gain = scratch.gain;
        float[] rotated = scratch.rotated;
        for (int i = 0; i < columns; i++) {
            gain[i] = (float) inputs[i];
        }
        UnitTriangle.multiplyTransposed(triangle, columns, gain, rotated);
        float within = 0;
        for (int i = 0; i < columns; i++) {
            float scaled = diagonal[i] * rotated[i];
            gain[i] = scaled;
            within += scaled * rotated[i];
        }
        float beyond = 0;
        for (int i = columns; i < inputs.length; i++) {
            float input = (float) inputs[i];
            float scaled = diagonal[i] * input;
            gain[i] = scaled;
            beyond += scaled * input;
        }
        scratch.beyond = beyond;
        return (double) within + beyond;
    }

    /**
     * Takes in the inputs that {@link #variance} has just seen.
     *
     * @param precision the inverse of the label's noise
     * @param step the weights move by this times covariance·inputs, as that was before
     */
    public void update(Scratch scratch, double precision, double step, double[] weights) {
        float[] gain = scratch.gain;
        float[] rotated = scratch.rotated;
        // The inputs add their variance to the noise one by one.
        float noise = (float) Vectors.clamp(1 / precision, LEAST_NOISE, LARGEST_NOISE) + scratch.beyond;
        float inverse = 1 / noise;
        for (int i = 0; i < columns; i++) {
            float before = noise;
            noise += gain[i] * rotated[i];
            rotated[i] *= -inverse;
            inverse = 1 / noise;
            diagonal[i] *= before * inverse;
        }
        UnitTriangle.multiplyAndPull(triangle, columns, gain, rotated);
        for (int i = columns; i < diagonal.length; i++) {
            float left = diagonal[i] - gain[i] * (gain[i] * inverse);
            diagonal[i] = left > LEAST_VARIANCE ? left : LEAST_VARIANCE;
        }
        for (int i = 0; i < weights.length; i++) {
            weights[i] += step * gain[i];
        }
    }

    /**
     * Adds to the variance of one of the columns' inputs, and to nothing else (Agee and Turner, 1972). Its cost grows with
     * the square of that input's position. The room must have served {@link #variance}.
     */
    public void addVariance(int input, float amount, Scratch scratch) {
        float[] direction = scratch.gain;
        for (int row = 0; row < input; row++) {
            direction[row] = 0;
        }
        direction[input] = 1;
        float left = amount;
        for (int column = input; column >= 0; column--) {
            float along = direction[column];
            float before = diagonal[column];
            diagonal[column] = before + left * along * along + LEAST_VARIANCE;
            float share = left / diagonal[column];
            left = share * before;
            for (int row = 0, at = UnitTriangle.columnStart(column); row < column; row++, at++) {
                direction[row] -= along * triangle[at];
                triangle[at] += share * along * direction[row];
            }
        }
    }
}
