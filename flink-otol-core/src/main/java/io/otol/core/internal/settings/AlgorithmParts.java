package io.otol.core.internal.settings;

import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.Trust;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** What each built-in learner is made of: a step, and the trust that it puts in its expert. */
public enum AlgorithmParts {
    AUTO(Step.Kind.GRADIENT, Trust.NONE),
    OGD(Step.Kind.GRADIENT, Trust.NONE),
    ONS(Step.Kind.NEWTON, Trust.NONE),
    ADAGRAD(Step.Kind.ADAGRAD, Trust.NONE),
    OMGD(Step.Kind.NONE, Trust.FULL),
    D_OGD(Step.Kind.GRADIENT, Trust.ADJUST),
    OT_ONS(Step.Kind.NEWTON, Trust.ADJUST),
    OT_ADAGRAD(Step.Kind.ADAGRAD, Trust.ADJUST),
    OT_OGD(Step.Kind.GRADIENT, Trust.INTERPOLATE),
    OT_OMD(Step.Kind.MIRROR, Trust.INTERPOLATE);

    final Step.Kind stepKind;
    final Trust trust;

    AlgorithmParts(Step.Kind stepKind, Trust trust) {
        this.stepKind = stepKind;
        this.trust = trust;
    }

    /** Reads a name such as {@code d-ogd}. */
    public static AlgorithmParts parse(String text) {
        for (AlgorithmParts algorithm : values()) {
            if (algorithm.toString().equalsIgnoreCase(text.strip().replace('_', '-'))) {
                return algorithm;
            }
        }
        throw new IllegalArgumentException("'" + text + "' is not one of "
                + Arrays.stream(values()).map(AlgorithmParts::toString).collect(Collectors.joining(", ")));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
