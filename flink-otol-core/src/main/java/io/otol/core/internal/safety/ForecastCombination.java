package io.otol.core.internal.safety;

import static io.otol.core.internal.math.InverseErrorMixer.merit;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/**
 * The shares of a model and its rivals in a combined forecast. As with Bates and Granger (1969), a share is a power of the
 * inverse of the recent loss. The power grows with the number of events that the losses rest on, so a young key hedges and
 * an old one follows the best alone. Ratios have no unit, and one heavy error does not make them sure.
 *
 * <p>The constants balance short, noisy keys, which want a long hedge, against clean ones, which pay for it.
 */
final class ForecastCombination {
    static final int MODEL = 0;

    /** Of the losses, in events: after that many, a rival that was once ahead has little left of its lead. */
    private static final double MEMORY = 300;

    /** The power for a key with no history. */
    private static final double LEAST_POWER = 1.5;

    /** What the power gains for each event that the losses rest on. */
    private static final double POWER_PER_EVENT = 0.1;

    /** A rival that is behind the model loses its share so many times faster than one that is ahead gains it. */
    private static final double HANDICAP = 1.5;

    /** The rivals' priors fall with this time constant, in events. */
    private static final double YOUTH = 20;

    /** The part of a rival's prior that is left in the end. */
    private static final double LASTING_PRIOR = 0.04;

    /** It is taken off every share, so that a model that is clearly best is followed exactly. */
    private static final double LEAST_SHARE = 0.02;

    /** One event counts as at most so many ordinary ones, or a single surprise would wipe out the evidence. */
    private static final double OUTLIER = 25;

    /** The losses are forgotten after a block of so many events on which the model's was {@link #STALE} times smaller. */
    private static final int BLOCK = 32;

    private static final double STALE = 10;

    /** Sums of its square stay finite. */
    private static final double LARGEST_LOSS = 1e150;

    private final double[] priors;
    private final double[] losses;
    private final double[] shares;
    private long count;

    /** The sum of the model's losses squared, faded like them. */
    private double squares;

    /** The count of events, faded likewise. */
    private double span;

    private double blockLoss;
    private boolean settled;

    /** Each prior is a share relative to the model's, while the two have lost the same. */
    ForecastCombination(double[] priors) {
        this.priors = priors;
        losses = new double[priors.length];
        shares = new double[priors.length];
        reweigh();
    }

    double share(int forecaster) {
        return shares[forecaster];
    }

    /** Whether it has seen many events, and follows the model alone. */
    boolean isSettled() {
        return settled;
    }

    /** Takes in each forecaster's loss on one event, which counts as this share of one in the memory. It may change the array. */
    void add(double[] latest, double evidence) {
        for (int forecaster = 0; forecaster < latest.length; forecaster++) {
            // A user's own loss may be negative, infinite or NaN.
            latest[forecaster] = latest[forecaster] < LARGEST_LOSS ? Math.max(0, latest[forecaster]) : LARGEST_LOSS;
        }
        double most = losses[MODEL] > 0 ? OUTLIER * losses[MODEL] / span : LARGEST_LOSS;
        double kept = 1 - evidence / MEMORY;
        double weight = latest[MODEL] > most ? most / latest[MODEL] : 1;
        for (int forecaster = 0; forecaster < losses.length; forecaster++) {
            losses[forecaster] = kept * losses[forecaster] + weight * latest[forecaster];
        }
        double own = weight * latest[MODEL];
        squares = kept * kept * squares + own * own;
        span = kept * span + evidence;
        blockLoss += latest[MODEL];
        if (++count % BLOCK == 0) {
            // A block without any of a rare class is no sign of better times.
            if (evidence == 1) {
                forgetIfStale();
            }
            blockLoss = 0;
        }
        reweigh();
    }

    /** A shock's losses would otherwise decide the shares for thousands of events after it. */
    private void forgetIfStale() {
        if (STALE * blockLoss / BLOCK < losses[MODEL] / span) {
            span = BLOCK;
            Arrays.fill(losses, blockLoss);
            squares = blockLoss * blockLoss / BLOCK;
        }
    }

    private void reweigh() {
        double own = losses[MODEL];
        // Kish's effective sample size: few events matter where the errors have heavy tails.
        double events = squares > 0 ? own / squares * own : 0;
        double power = LEAST_POWER + POWER_PER_EVENT * events;
        double youth = LASTING_PRIOR + (1 - LASTING_PRIOR) * merit(YOUTH - 1, YOUTH, (double) count);
        double best = own;
        for (double loss : losses) {
            best = Math.min(best, loss);
        }
        shares[MODEL] = merit(best, own, power);
        for (int forecaster = 1; forecaster < shares.length; forecaster++) {
            double loss = losses[forecaster];
            double weight = loss <= own ? merit(best, loss, power) : shares[MODEL] * merit(own, loss, HANDICAP * power);
            shares[forecaster] = youth * priors[forecaster] * weight;
        }
        normalise(0);
        normalise(LEAST_SHARE);
        settled = count > MEMORY && shares[MODEL] == 1;
    }

    private void normalise(double least) {
        double total = 0;
        for (int forecaster = 0; forecaster < shares.length; forecaster++) {
            shares[forecaster] = Math.max(0, shares[forecaster] - least);
            total += shares[forecaster];
        }
        for (int forecaster = 0; forecaster < shares.length; forecaster++) {
            shares[forecaster] /= total;
        }
    }

    void transfer(StateStream state) {
        count = state.count(count);
        state.numbers(losses, 0, losses.length);
        squares = state.number(squares);
        span = state.number(span);
        blockLoss = state.number(blockLoss);
        reweigh();
    }
}
