package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;

/**
 * Turns one-vs-rest margins into probabilities that sum to 1. At first it only divides each learner's probability p by their
 * sum. It can learn two exponents, for p^(1 + a) / (1 − p)^b, since learners that never meet are seldom sure alike.
 */
public final class Softmax {
    /** AdaGrad's. The exponents range over about 1, which a few hundred labels then cross. */
    private static final double STEP = 0.1;

    /** A margin counts up to this, so that no probability is 0. */
    private static final double WIDEST = 15;

    /** AdaGrad's sums have a memory of 10,000 labels, so that the steps never vanish. */
    private static final double FADE = 0.9999;

    /** a and b. */
    private final double[] exponents = new double[2];

    /** AdaGrad's sums of their squared slopes. */
    private final double[] squares = new double[2];

    public Softmax() {}

    public double[] probabilities(double[] margins) {
        double[] probabilities = new double[margins.length];
        double sum = 0;
        for (int i = 0; i < margins.length; i++) {
            probabilities[i] =
                    Math.exp((1 + exponents[0]) * logTerm(0, margins[i]) + exponents[1] * logTerm(1, margins[i]));
            sum += probabilities[i];
        }
        for (int i = 0; i < margins.length; i++) {
            probabilities[i] /= sum;
        }
        return probabilities;
    }

    /** What an exponent multiplies: log p, or −log(1 − p). */
    private static double logTerm(int exponent, double margin) {
        double held = Vectors.clamp(margin, -WIDEST, WIDEST);
        return exponent == 0 ? -Math.log1p(Math.exp(-held)) : Math.log1p(Math.exp(held));
    }

    /** Takes one step on the log loss of the class at this position. */
    public void learn(double[] margins, int position, double importance) {
        double[] probabilities = probabilities(margins);
        for (int exponent = 0; exponent < exponents.length; exponent++) {
            double slope =
                    importance * (expected(exponent, margins, probabilities) - logTerm(exponent, margins[position]));
            squares[exponent] = Math.max(1, FADE * squares[exponent] + slope * slope);
            exponents[exponent] = Vectors.clamp(
                    exponents[exponent] - STEP * slope / Math.sqrt(squares[exponent]), exponent == 0 ? -0.9 : 0, 1);
        }
    }

    private static double expected(int exponent, double[] margins, double[] probabilities) {
        double sum = 0;
        for (int i = 0; i < margins.length; i++) {
            sum += probabilities[i] * logTerm(exponent, margins[i]);
        }
        return sum;
    }

    public void transfer(StateStream state) {
        state.numbers(exponents, 0, exponents.length);
        state.numbers(squares, 0, squares.length);
    }
}
