package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Evidence;
import io.otol.core.internal.math.Ewma;

/**
 * Drift between two classes, of which one may be rare. Losses go to a {@link DriftDetector} in sums that hold an event's worth of {@link Evidence}.
 * A class that stops coming lowers the loss, so Page's CUSUM also watches the count of positives in blocks of labels.
 */
public final class ClassDrift {
    /** A block is long enough to expect so many of the rarer class, and has at least the second number of labels. */
    private static final double EXPECTED = 3;

    private static final int SHORTEST = 32;

    /** So many blocks set the usual rate and its spread before any counts. Later they have a memory of the second number. */
    private static final int WARM_UP = 16;

    private static final double MEMORY = 100;

    /** CUSUM's reference value and decision interval, in deviations of a block. */
    private static final double ALLOWANCE = 1;

    private static final double THRESHOLD = 7;

    /** The share of positives, over all blocks since the last flag and the open one. */
    private double rate;

    private double weight;
    private long blocks;

    /** The variance of a block's score. Labels that come in streaks make it larger than 1. */
    private double dispersion = 1;

    private double rise;
    private double fall;

    // The open block.
    private long labels;
    private long positives;

    // The open sum of losses.
    private double loss;
    private double evidence;

    /** Returns whether this label completes the evidence for a change. */
    public boolean observe(boolean isPositive, double latestLoss, DriftDetector losses) {
        labels++;
        positives += isPositive ? 1 : 0;
        double chance = (rate * weight + (double) positives + 0.5) / (weight + (double) labels + 1);
        loss += latestLoss;
        evidence += Evidence.ofChance(chance);
        boolean hasRisen = false;
        if (evidence >= 1) {
            hasRisen = losses.observe(loss / evidence, false);
            loss = 0;
            evidence = 0;
        }
        boolean isFull = labels >= SHORTEST && labels * Math.min(chance, 1 - chance) >= EXPECTED;
        boolean hasMoved = isFull && endBlock();
        if (hasRisen || hasMoved) {
            // One change is flagged once.
            blocks = 0;
            weight = 0;
            rise = 0;
            fall = 0;
            losses.restart();
        }
        return hasRisen || hasMoved;
    }

    private boolean endBlock() {
        // The arcsine gives a binomial's share the same spread at any rate.
        double score = 2
                * Math.sqrt((double) labels)
                * (Math.asin(Math.sqrt((positives + 0.375) / (labels + 0.75))) - Math.asin(Math.sqrt(rate)));
        double standard = score / Math.sqrt(Math.max(1, dispersion));
        if (++blocks > WARM_UP) {
            rise = Math.max(0, rise + standard - ALLOWANCE);
            fall = Math.max(0, fall - standard - ALLOWANCE);
        }
        if (blocks > 1) {
            dispersion = Ewma.over(dispersion, score * score, Math.min(MEMORY, blocks - 1.0));
        }
        weight = weight * (1 - 1 / MEMORY) + (double) labels;
        rate += (positives - rate * labels) / weight;
        labels = 0;
        positives = 0;
        return Math.max(rise, fall) > THRESHOLD;
    }

    public void transfer(StateStream state) {
        rate = state.number(rate);
        weight = state.number(weight);
        blocks = state.count(blocks);
        dispersion = state.number(dispersion);
        rise = state.number(rise);
        fall = state.number(fall);
        labels = state.count(labels);
        positives = state.count(positives);
        loss = state.number(loss);
        evidence = state.number(evidence);
    }
}
