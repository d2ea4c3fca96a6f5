package io.otol.core.part;

import io.otol.core.internal.math.Limits;
import java.util.Locale;

/** The built-in step schedules. */
record PowerSchedule(double first, Decay decay) implements StepSchedule {
    enum Decay {
        SQRT("/sqrt(t)"),
        LINEAR("/t"),
        NONE("");

        private final String suffix;

        Decay(String suffix) {
            this.suffix = suffix;
        }
    }

    PowerSchedule {
        if (!(first >= 0 && Limits.usable(first))) {
            throw new IllegalArgumentException("a step must be finite and not negative, not " + first);
        }
    }

    static StepSchedule parse(String text) {
        String compact = text.replace(" ", "").toLowerCase(Locale.ROOT);
        for (Decay decay : Decay.values()) {
            if (compact.endsWith(decay.suffix)) {
                String number = compact.substring(0, compact.length() - decay.suffix.length());
                if (number.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?")) {
                    return new PowerSchedule(Parsing.number(number), decay);
                }
            }
        }
        throw new IllegalArgumentException("'" + text + "' is not a schedule such as 0.5, 0.5/sqrt(t) or 0.5/t");
    }

    @Override
    public double at(long t) {
        return decay == Decay.NONE ? first : first / (decay == Decay.SQRT ? Math.sqrt((double) t) : (double) t);
    }

    @Override
    public String toString() {
        return first + decay.suffix;
    }
}
