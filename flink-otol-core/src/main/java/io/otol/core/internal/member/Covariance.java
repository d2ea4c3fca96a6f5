package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Factors;
import io.otol.core.internal.stage.Buffer;

/** How unsure a {@link Kalman} filter is of its weights. The first inputs have a full matrix; the rest have only variances. */
sealed interface Covariance permits PlainCovariance, FactoredCovariance {
    /** An input that never moves would otherwise gather uncertainty without end. */
    double LARGEST_VARIANCE = 1e4;

    /** What {@link #variance} leaves for {@link #update}. It belongs to a memo. */
    final class Scratch {
        final Buffer gain = new Buffer();
        final Factors.Scratch factored = new Factors.Scratch();
    }

    Covariance widened(int size, int widestBlock);

    /** Gives the inputs from this one on the filter's priors, and no link to any other. */
    void reset(Kalman.Of filter, int first, int lags);

    /** A guess at {@link #variance} from the diagonal alone, mostly too high; infinite if it has none to offer. */
    double roughVariance(double[] inputs);

    double variance(double[] inputs, Scratch scratch);

    /**
     * Takes in the inputs that {@link #variance} has just seen.
     *
     * @param precision the inverse of the label's noise
     * @param step the weights move by this times covariance·inputs
     */
    void update(Scratch scratch, double variance, double precision, double step, double[] weights);

    /** Lets the weights of these inputs take so many steps of their random walk. */
    void drift(Kalman.Of filter, double[] inputs, int lags, int steps, Scratch scratch);

    void write(StateWriter out);

    void read(StateReader in);
}
