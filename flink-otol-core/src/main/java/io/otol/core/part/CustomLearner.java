package io.otol.core.part;

import java.io.Serializable;

/**
 * Your own learner for one key. It gets the features, metrics and checkpoints that the built-in ones get. In a Flink
 * job Kryo stores it, so its fields must be ones Kryo can write ({@code java.util.Random} is not).
 *
 * <p>Features and labels arrive standardised unless the spec turns that off. An intercept comes first, and the array
 * grows at its end when a new named feature appears.
 */
public interface CustomLearner {
    /** The score. It must not change the learner. */
    double predict(double[] features);

    /** To refuse the event, throw a {@link RefusedException} before changing anything. */
    void learn(double[] features, double label, double importance);

    /** Makes each key's learner. */
    @FunctionalInterface
    interface Factory extends Serializable {
        /** A new learner, which has seen no event. */
        CustomLearner create();
    }
}
