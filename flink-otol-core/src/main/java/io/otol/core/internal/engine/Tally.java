package io.otol.core.internal.engine;

/** What the engine found out about one event. Scores are in the user's units. */
public final class Tally {
    public double score;
    public double shadowScore;

    /** The loss of the prediction that was made, without the importance. */
    public double loss;

    /** The event's share of D-Regret. */
    public double regret;

    /** The shadow OGD's share of the same. */
    public double shadowRegret;

    public double shadowLoss;

    /** What the rule wants back with a late label. */
    public double[] memo = NO_MEMO;

    private static final double[] NO_MEMO = {};
}
