package io.otol.core.internal.rule;

import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import org.jspecify.annotations.Nullable;

/**
 * One event as an update rule sees it, with the scratch space to learn it. A thread reuses one instance for all keys,
 * so that learning allocates nothing and a key's state holds no scratch.
 */
public final class Round {
    private static final ThreadLocal<Round> OF_THREAD = ThreadLocal.withInitial(Round::new);
    private static final double[] NONE = {};

    /** The uses of scratch arrays. */
    public enum Scratch {
        INPUT,
        FEATURES,
        GIVEN_EXPERT,
        EXPERT,
        NEXT,
        GRADIENT,
        WORK,
        PRODUCT,
        INNER_POINT,
        INNER_GRADIENT,
        HIDDEN,
        MEMO,
        LAGGED,
        FIRST_GAIN,
        SECOND_GAIN,
        THIRD_GAIN;

        private static final int COUNT = values().length;
    }

    /** Standardised, with the intercept first. */
    public double[] features = NONE;

    public double squaredLength;

    /** In the rule's units: the user's label is shift + scale·label, unless it was an outlier. */
    public double label;

    public double userLabel;
    public double shift;
    public double scale;
    public double importance;
    public double @Nullable [] givenExpert;

    /** What the rule noted when it predicted an event whose label came late; null if the label came at once. */
    public double @Nullable [] memo;

    /** A score beyond this means that the steps diverge. */
    public double scoreLimit;

    public long number;
    public long stream;

    final RoundObjective objective = new RoundObjective(this);
    final ScalarConstruct plane = new ScalarConstruct();

    private final double[][] scratch = new double[Scratch.COUNT][0];
    private boolean busy;
    private Loss loss = Losses.squared();
    private double penalty;
    private double score;
    private double scoreSensitivity;
    private int size;

    private Round() {}

    /** The thread's round, or a new one if a user's part runs a learner inside a learner. Release it afterwards. */
    public static Round acquire() {
        Round round = OF_THREAD.get();
        if (round.busy) {
            round = new Round();
        }
        round.busy = true;
        return round;
    }

    public void release() {
        busy = false;
    }

    /** An array of exactly this length, with any content. */
    @SuppressWarnings("EnumOrdinal") // An EnumMap would cost a class check on the hot path.
    public double[] scratch(Scratch use, int length) {
        double[] array = scratch[use.ordinal()];
        if (array.length != length) {
            array = new double[length];
            scratch[use.ordinal()] = array;
        }
        return array;
    }

    /** Tells {@link Pace} where the rule stands. The sensitivity is the squared norm of the score's gradient. */
    void standAt(Recipe recipe, int size, double score, double scoreSensitivity) {
        if (loss != recipe.loss()) {
            loss = recipe.loss();
        }
        this.penalty = recipe.l2();
        this.size = size;
        this.score = score;
        this.scoreSensitivity = scoreSensitivity;
    }

    /** The inverse of the step that would fit the event, raised where the importance would make a share overshoot. */
    double stiffness(double share) {
        double overshoot = importance * share;
        return loss.curvature(score, label)
                        * (scoreSensitivity > 1 ? scoreSensitivity : 1)
                        * (overshoot > 1 ? overshoot : 1)
                + 2 * penalty;
    }

    long round() {
        return number;
    }

    int size() {
        return size;
    }

    boolean diverges(double nextScore) {
        return !(Math.abs(nextScore) <= scoreLimit || Math.abs(nextScore) <= Math.abs(score));
    }
}
