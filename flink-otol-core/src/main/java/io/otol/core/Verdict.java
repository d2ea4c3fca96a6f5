package io.otol.core;

import java.util.List;
import java.util.Locale;

/** Whether a model has done better than the best naive rule, beyond what luck explains. */
public enum Verdict {
    BETTER,
    /** No difference that noise could not have made, or one of less than 1%. */
    SAME,
    WORSE,
    /** Fewer than 50 events have been learned. */
    TOO_EARLY;

    private static final int FEWEST_EVENTS = 50;
    private static final int BATCHES = 20;
    private static final double LEAST_SHARE = 0.01;

    /** Student's t with 19 degrees of freedom lies beyond this once in a hundred times. */
    private static final double CRITICAL = 2.54;

    /**
     * A t-test on the differences in loss of 20 long batches. Errors that come in runs fall into one batch, and so count once.
     *
     * @param stretches the stream in its order, cut into stretches that are short beside it
     */
    public static Verdict of(List<Scorer> stretches) {
        Skill all = new Skill();
        stretches.forEach(stretch -> all.merge(stretch.skill()));
        if (all.events() < FEWEST_EVENTS) {
            return TOO_EARLY;
        }
        NaiveRule rule = all.naive();
        double[] excesses = new double[BATCHES];
        long before = 0;
        for (Scorer stretch : stretches) {
            excesses[(int) Math.min(BATCHES - 1, before * BATCHES / all.events())] +=
                    stretch.skill().excess(rule);
            before += stretch.skill().events();
        }
        double mean = all.excess(rule) / BATCHES;
        double squares = 0;
        for (double excess : excesses) {
            squares += (excess - mean) * (excess - mean);
        }
        boolean isSure = Math.abs(mean) > CRITICAL * Math.sqrt(squares / (BATCHES - 1) / BATCHES);
        if (!isSure || Math.abs(all.loss() - all.naiveLoss()) <= LEAST_SHARE * all.naiveLoss()) {
            return SAME;
        }
        return mean < 0 ? BETTER : WORSE;
    }

    /** Its name in the summary, such as {@code too-early}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
