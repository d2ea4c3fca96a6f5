package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;

/**
 * Turns one-against-all margins into chances that sum to 1. At first it only divides each learner's chance p by their
 * sum. It can learn two exponents, for p^(1 + a) / (1 − p)^b, since learners that never meet are seldom sure alike.
 */
public final class Softmax {
    private static final double STEP = 0.1;

    /** A margin counts up to this, so that no chance is 0. */
    private static final double WIDEST = 15;

    private static final double FADE = 0.9999;

    /** a and b. */
    private final double[] exponents = new double[2];

    /** AdaGrad's sums of their squared slopes. */
    private final double[] squares = new double[2];

    public Softmax() {}

    public double[] chances(double[] margins) {
        double[] chances = new double[margins.length];
        double sum = 0;
        for (int i = 0; i < margins.length; i++) {
            chances[i] = Math.exp((1 + exponents[0]) * cue(0, margins[i]) + exponents[1] * cue(1, margins[i]));
            sum += chances[i];
        }
        for (int i = 0; i < margins.length; i++) {
            chances[i] /= sum;
        }
        return chances;
    }

    /** What an exponent multiplies: log p, or −log(1 − p). */
    private static double cue(int exponent, double margin) {
        double held = Vectors.clamp(margin, -WIDEST, WIDEST);
        return exponent == 0 ? -Math.log1p(Math.exp(-held)) : Math.log1p(Math.exp(held));
    }

    /** Takes one step on the log loss of the class at this position. */
    public void learn(double[] margins, int position, double importance) {
        double[] chances = chances(margins);
        for (int exponent = 0; exponent < exponents.length; exponent++) {
            double slope = importance * (expected(exponent, margins, chances) - cue(exponent, margins[position]));
            squares[exponent] = Math.max(1, FADE * squares[exponent] + slope * slope);
            exponents[exponent] = Vectors.clamp(
                    exponents[exponent] - STEP * slope / Math.sqrt(squares[exponent]), exponent == 0 ? -0.9 : 0, 1);
        }
    }

    private static double expected(int exponent, double[] margins, double[] chances) {
        double sum = 0;
        for (int i = 0; i < margins.length; i++) {
            sum += chances[i] * cue(exponent, margins[i]);
        }
        return sum;
    }

    public void write(StateWriter out) {
        out.numbers(exponents, 0, exponents.length);
        out.numbers(squares, 0, squares.length);
    }

    public static Softmax read(StateReader in) {
        Softmax softmax = new Softmax();
        in.numbers(softmax.exponents, 0, softmax.exponents.length);
        in.numbers(softmax.squares, 0, softmax.squares.length);
        return softmax;
    }
}
