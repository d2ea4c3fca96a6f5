package io.otol.core.part;

import java.io.Serializable;

/** A step size for each round, or for each of Construct's iterations. */
@FunctionalInterface
public interface StepSchedule extends Serializable {
    /** The step at t = 1, 2, … */
    double at(long t);

    /** The same step for every t. */
    static StepSchedule constant(double step) {
        return new PowerSchedule(step, PowerSchedule.Decay.NONE);
    }

    /** first/√t. */
    static StepSchedule inverseSqrt(double first) {
        return new PowerSchedule(first, PowerSchedule.Decay.SQRT);
    }

    /** first/t. */
    static StepSchedule inverse(double first) {
        return new PowerSchedule(first, PowerSchedule.Decay.LINEAR);
    }

    /** Reads {@code 0.5}, {@code 0.5/sqrt(t)} or {@code 0.5/t}. */
    static StepSchedule parse(String text) {
        return PowerSchedule.parse(text);
    }
}
