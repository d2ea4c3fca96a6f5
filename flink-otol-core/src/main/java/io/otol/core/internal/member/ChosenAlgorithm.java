package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.StoredDesign;

/** The algorithm of the paper that the settings name. Steps that the user gives may change between runs. */
public record ChosenAlgorithm(Method method, Defaults defaults) implements Tempered.MethodDesign {
    public static ChosenAlgorithm of(Plan plan, Defaults defaults) {
        return new ChosenAlgorithm(plan.method().apply(defaults), defaults);
    }

    public static ChosenAlgorithm from(StoredDesign stored) {
        return read(stored.plan(), stored.constants());
    }

    public static ChosenAlgorithm read(Plan plan, StateReader in) {
        return of(plan, new Defaults(in.constant(), in.constant(), in.size(), in.constant(), in.size()));
    }

    @Override
    public void writeConstants(StateWriter out) {
        out.constant(defaults.step());
        out.constant(defaults.constructShare());
        out.count(defaults.iterations());
        out.constant(defaults.epsilon());
        out.count(defaults.widestFullMatrix());
    }
}
