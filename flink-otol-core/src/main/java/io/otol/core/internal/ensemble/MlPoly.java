package io.otol.core.internal.ensemble;

import io.otol.core.internal.codec.StateStream;

/**
 * ML-Poly (Gaillard, Stoltz and van Erven, 2014) for two experts, with regrets that never fade. An expert's weight is
 * R⁺/(M² + S), where R and S sum its regrets and their squares, and M is the largest regret so far. M stands in for the
 * paper's known range, and each regret counts only up to the M before it (Cutkosky, 2019), which costs M in all.
 */
public final class MlPoly {
    private final double[] regrets = new double[2];
    private final double[] squares = new double[2];
    private double largest;

    /** Σ r²/(M² + S) over rounds and experts. It bounds the potential Σ (R⁺)²/(M² + S), and grows like log T. */
    private double potential;

    /** The second expert's share. While neither has been regretted, the first has all. */
    public double share() {
        double second = weight(1);
        return second == 0 ? 0 : second / (weight(0) + second);
    }

    private double weight(int expert) {
        return regrets[expert] > 0 ? regrets[expert] / range(expert) : 0;
    }

    private double range(int expert) {
        return largest * largest + squares[expert];
    }

    /** Takes in one round's linearised regrets: the loss's slope times the mix's distance from each expert. */
    public void add(double first, double second) {
        double size = Math.max(Math.abs(first), Math.abs(second));
        double counted = size > largest ? largest / size : 1;
        for (int expert = 0; expert < regrets.length && largest * largest > 0; expert++) {
            double regret = counted * (expert == 0 ? first : second);
            potential += regret * regret / range(expert);
            regrets[expert] += regret;
            squares[expert] += regret * regret;
        }
        largest = Math.max(largest, size);
    }

    /** At least the mix's regret against the second expert, for any convex losses. */
    public double bound() {
        return Math.sqrt(potential * range(1)) + largest;
    }

    public void transfer(StateStream state) {
        state.numbers(regrets, 0, regrets.length);
        state.numbers(squares, 0, squares.length);
        largest = state.number(largest);
        potential = state.number(potential);
    }
}
