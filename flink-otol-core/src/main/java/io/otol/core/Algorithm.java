package io.otol.core;

import io.otol.core.internal.settings.AlgorithmParts;
import java.util.Locale;

/** The built-in learners. {@code docs/algorithms.md} says when to pick which. */
public enum Algorithm {
    /** An aggregate that needs no tuning. */
    AUTO,
    /** Online gradient descent. */
    OGD,
    /** Online Newton step. */
    ONS,
    ADAGRAD,
    /** Online multiple gradient descent: it trusts the expert fully. */
    OMGD,
    /** OGD with Adjust. */
    D_OGD,
    /** ONS with Adjust. */
    OT_ONS,
    /** AdaGrad with Adjust. */
    OT_ADAGRAD,
    /** OGD with the gradient at a random point between predictor and expert. It needs no convexity. */
    OT_OGD,
    /** The same with a mirror step. */
    OT_OMD;

    /** Reads a name such as {@code d-ogd}. */
    public static Algorithm parse(String text) {
        return valueOf(AlgorithmParts.parse(text).name());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
