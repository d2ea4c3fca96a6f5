package io.otol.core.part;

import org.jspecify.annotations.Nullable;

/**
 * One round's loss as a function of the weights, with its importance and L2 penalty. It is valid only during the call
 * that receives it. Features and label are standardised if the spec says so, and an intercept comes first.
 */
public interface Objective {
    /** 1 for a learner's first event. */
    long round();

    /** The set that the weights stay in. */
    Domain domain();

    /** Do not change them. */
    double[] features();

    /** The expert that came with the event, or null. Do not change it. */
    double @Nullable [] givenExpert();

    /** The loss of these weights. */
    double value(double[] weights);

    /** Writes the gradient of {@link #value} at these weights. */
    void gradient(double[] weights, double[] gradient);

    /** The loss that a score would have, without the penalty. */
    double lossAt(double score);

    /** The paper's Construct: writes the mean of the spec's projected gradient steps from start. */
    void construct(double[] start, double[] mean);

    /** The same steps as {@link #construct}, writing the last point. */
    void descend(double[] start, double[] last);

    /** Writes the minimiser nearest to start and returns true, if there is a closed form. */
    boolean solve(double[] start, double[] minimiser);

    /** A standard normal draw that a replay repeats. Each index from 0 gives another. */
    double gaussian(int index);
}
