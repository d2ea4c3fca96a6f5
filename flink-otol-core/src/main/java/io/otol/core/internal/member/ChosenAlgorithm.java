package io.otol.core.internal.member;

import io.otol.core.internal.config.Config;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Tempered;

/** The algorithm of the paper that the settings name. Steps that the user gives may change between runs. */
public record ChosenAlgorithm(Method method) implements Tempered.MethodDesign {
    public static ChosenAlgorithm of(Config config, Defaults defaults) {
        return new ChosenAlgorithm(config.method().apply(defaults));
    }
}
