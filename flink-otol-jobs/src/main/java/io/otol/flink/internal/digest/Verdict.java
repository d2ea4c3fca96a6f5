package io.otol.flink.internal.digest;

import io.otol.core.Scorer;
import java.util.List;
import java.util.Locale;

/** Whether a model has done better than a rival, beyond what luck explains. Only predictions that a key made once it had a label count. */
public enum Verdict {
    BETTER,
    /** No difference that noise could not have made, or one of less than 1%. */
    SAME,
    WORSE,
    /** Fewer than 50 such predictions have been scored. */
    TOO_EARLY;

    private static final int BATCHES = 20;
    private static final double LEAST_SHARE = 0.01;

    /** Student's t with 19 degrees of freedom lies beyond this once in a hundred times. */
    private static final double CRITICAL = 2.54;

    /**
     * Against the best naive rule.
     *
     * @param stretches the stream in its order, cut into stretches that are short beside it
     */
    public static Verdict of(List<Scorer> stretches) {
        return among(Contest.againstNaive(stretches));
    }

    /** Like {@link #of}, against the examples' baseline, on the events that had one. */
    public static Verdict againstBaseline(List<Scorer> stretches) {
        return among(Contest.againstBaseline(stretches));
    }

    private static Verdict among(List<Contest> stretches) {
        Contest all = Contest.sum(stretches);
        if (all.events() < Contest.FEWEST_EVENTS) {
            return TOO_EARLY;
        }
        if (Math.abs(all.excess()) <= LEAST_SHARE * all.rivalsLoss()) {
            return SAME;
        }
        if (all.excess() < 0) {
            return isSure(stretches, all) ? BETTER : SAME;
        }
        // The t-test takes one bad run for chance, but its damage has been done.
        boolean isDamaged = all.loss() > Collapse.LEAST_RATIO * all.rivalsLoss()
                || Collapse.among(stretches).isPresent();
        return isDamaged || isSure(stretches, all) ? WORSE : SAME;
    }

    /** A t-test on the differences in loss of long batches. Errors that come in a run fall into one batch, and so count once. */
    private static boolean isSure(List<Contest> stretches, Contest all) {
        double[] excesses = new double[BATCHES];
        long before = 0;
        for (Contest stretch : stretches) {
            excesses[(int) Math.min(BATCHES - 1, before * BATCHES / all.events())] += stretch.excess();
            before += stretch.events();
        }
        double mean = all.excess() / BATCHES;
        double squares = 0;
        for (double excess : excesses) {
            squares += (excess - mean) * (excess - mean);
        }
        return Math.abs(mean) > CRITICAL * Math.sqrt(squares / (BATCHES - 1) / BATCHES);
    }

    /** Its name in the summary, such as {@code too-early}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
