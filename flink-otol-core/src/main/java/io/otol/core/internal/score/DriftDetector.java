package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;

/** Page's CUSUM on the loss relative to its usual level. Each event counts only so much, so no outlier raises it. */
public final class DriftDetector {
    /** So many losses set the usual level before any counts as evidence. */
    private static final int WARM_UP = 50;
    /** The usual level's, in events. It is long, so that a slow rise is not taken for usual. */
    private static final double MEMORY = 500;
    /** A loss counts up to so many usual ones; where large losses weigh, slowly more, up to {@link #LARGE_CAP}. */
    private static final double CAP = 6;

    private static final double LARGE_CAP = 16;
    /** CUSUM's reference value: only losses above so many usual ones add evidence. */
    private static final double ALLOWANCE = 1.5;
    /** CUSUM's decision interval. It takes nine capped losses in a row, or three of the largest. */
    private static final double THRESHOLD = 36;

    private double usual;
    private double evidence;
    private long seen;

    /**
     * Returns whether this loss completes the evidence for a rise.
     *
     * @param weighsLargeLosses for regression, where a fast learner may have recovered after three or four of them. A
     *     good classifier's rare mistakes are as large, and would be taken for drift.
     */
    public boolean observe(double loss, boolean weighsLargeLosses) {
        seen++;
        if (seen > WARM_UP) {
            double ratio = loss >= CAP * usual ? (loss > 0 ? CAP : 0) : loss / usual;
            if (ratio == CAP && weighsLargeLosses && usual > 0) {
                ratio = Math.min(LARGE_CAP, CAP + 2 * StrictMath.log(loss / (CAP * usual)));
            }
            evidence = evidence + ratio > ALLOWANCE ? evidence + ratio - ALLOWANCE : 0;
            if (evidence > THRESHOLD) {
                restart();
                return true;
            }
        }
        // A learner's loss falls steeply at first and after a change, so the level forgets quickly while it is young.
        double memory = Math.min(MEMORY, 1 + seen / 4.0);
        usual = Ewma.over(usual, seen > WARM_UP && usual > 0 ? Math.min(loss, 4 * CAP * usual) : loss, memory);
        if (usual < 1e-150) {
            usual = 0;
        }
        return false;
    }

    /** Learns the usual level anew. */
    void restart() {
        evidence = 0;
        seen = 0;
    }

    public void transfer(StateStream state) {
        usual = state.number(usual);
        evidence = state.number(evidence);
        seen = state.count(seen);
    }
}
