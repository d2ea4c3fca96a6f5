package io.otol.core.internal.quantile;

import io.otol.core.internal.codec.StateStream;

/**
 * The chance that a label is exactly 0, given its prediction. Purchases are taken to come as a Poisson process, so it is
 * exp(−λ × prediction), with λ by maximum likelihood. It is 0 once a label has been negative.
 */
public final class ZeroShare {
    /** A smaller chance is none, so that one closed day does not make a series intermittent. */
    private static final double NEGLIGIBLE = 0.005;

    /** The sums of the predictions whose labels were 0, and of the others. */
    private double onZeros;

    private double onOthers;
    private double zeros;
    private double others;
    private double sizes;
    private boolean hasNegative;
    private boolean hasFraction;

    /** Takes in a label, after multiplying the weight of all earlier ones. */
    public void add(double prediction, double label, double fade) {
        double expected = Math.max(0, prediction);
        onZeros = fade * onZeros + (label == 0 ? expected : 0);
        onOthers = fade * onOthers + (label == 0 ? 0 : expected);
        zeros = fade * zeros + (label == 0 ? 1 : 0);
        others = fade * others + (label == 0 ? 0 : 1);
        sizes = fade * sizes + label;
        hasNegative |= label < 0;
        hasFraction |= label != Math.rint(label);
    }

    public double chance(double prediction) {
        if (hasNegative || zeros < NEGLIGIBLE * others || zeros == 0) {
            return 0;
        }
        double chance = onOthers > 0 && others > 0
                ? Math.pow(onZeros / (onZeros + onOthers), Math.max(0, prediction) * others / onOthers)
                : zeros / (zeros + others);
        return chance < NEGLIGIBLE ? 0 : chance;
    }

    /** The mean of the labels that were not 0. */
    public double usualSize() {
        return others > 0 ? sizes / others : 0;
    }

    public boolean isWhole() {
        return !hasFraction;
    }

    public void transfer(StateStream state) {
        onZeros = state.number(onZeros);
        onOthers = state.number(onOthers);
        zeros = state.number(zeros);
        others = state.number(others);
        sizes = state.number(sizes);
        hasNegative = state.flag(hasNegative);
        hasFraction = state.flag(hasFraction);
    }
}
