package io.otol.core;

import io.otol.core.internal.rule.Recipe;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The built-in learners. {@code docs/algorithms.md} says when to pick which. */
public enum Algorithm {
    /** An aggregate that needs no tuning. */
    AUTO(Recipe.StepKind.GRADIENT, Recipe.Trust.NONE),
    /** Online gradient descent. */
    OGD(Recipe.StepKind.GRADIENT, Recipe.Trust.NONE),
    /** Online Newton step. */
    ONS(Recipe.StepKind.NEWTON, Recipe.Trust.NONE),
    ADAGRAD(Recipe.StepKind.ADAGRAD, Recipe.Trust.NONE),
    /** Online multiple gradient descent: it trusts the expert fully. */
    OMGD(Recipe.StepKind.NONE, Recipe.Trust.FULL),
    /** OGD with Adjust. */
    D_OGD(Recipe.StepKind.GRADIENT, Recipe.Trust.ADJUST),
    /** ONS with Adjust. */
    OT_ONS(Recipe.StepKind.NEWTON, Recipe.Trust.ADJUST),
    /** AdaGrad with Adjust. */
    OT_ADAGRAD(Recipe.StepKind.ADAGRAD, Recipe.Trust.ADJUST),
    /** OGD with the gradient at a random point between predictor and expert. It needs no convexity. */
    OT_OGD(Recipe.StepKind.GRADIENT, Recipe.Trust.INTERPOLATE),
    /** The same with a mirror step. */
    OT_OMD(Recipe.StepKind.MIRROR, Recipe.Trust.INTERPOLATE);

    final Recipe.StepKind stepKind;
    final Recipe.Trust trust;

    Algorithm(Recipe.StepKind stepKind, Recipe.Trust trust) {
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
