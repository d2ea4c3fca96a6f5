package io.otol.core;

import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.Trust;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The built-in learners. {@code docs/algorithms.md} says when to pick which. */
public enum Algorithm {
    /** An aggregate that needs no tuning. */
    AUTO(Step.Kind.GRADIENT, Trust.NONE),
    /** Online gradient descent. */
    OGD(Step.Kind.GRADIENT, Trust.NONE),
    /** Online Newton step. */
    ONS(Step.Kind.NEWTON, Trust.NONE),
    ADAGRAD(Step.Kind.ADAGRAD, Trust.NONE),
    /** Online multiple gradient descent: it trusts the expert fully. */
    OMGD(Step.Kind.NONE, Trust.FULL),
    /** OGD with Adjust. */
    D_OGD(Step.Kind.GRADIENT, Trust.ADJUST),
    /** ONS with Adjust. */
    OT_ONS(Step.Kind.NEWTON, Trust.ADJUST),
    /** AdaGrad with Adjust. */
    OT_ADAGRAD(Step.Kind.ADAGRAD, Trust.ADJUST),
    /** OGD with the gradient at a random point between predictor and expert. It needs no convexity. */
    OT_OGD(Step.Kind.GRADIENT, Trust.INTERPOLATE),
    /** The same with a mirror step. */
    OT_OMD(Step.Kind.MIRROR, Trust.INTERPOLATE);

    final Step.Kind stepKind;
    final Trust trust;

    Algorithm(Step.Kind stepKind, Trust trust) {
        this.stepKind = stepKind;
        this.trust = trust;
    }

    /** Reads a name such as {@code d-ogd}. */
    public static Algorithm parse(String text) {
        for (Algorithm algorithm : values()) {
            if (algorithm.toString().equalsIgnoreCase(text.strip().replace('_', '-'))) {
                return algorithm;
            }
        }
        throw new IllegalArgumentException("'" + text + "' is not one of "
                + Arrays.stream(values()).map(Algorithm::toString).collect(Collectors.joining(", ")));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
