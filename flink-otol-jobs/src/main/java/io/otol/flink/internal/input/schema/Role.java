package io.otol.flink.internal.input.schema;

import java.util.Locale;

/** What a field can be other than a feature. */
public enum Role {
    TARGET,
    KEY,
    ID,
    TIME,
    WEIGHT,
    MEAN,
    BASELINE,
    EXPERT;

    public String option() {
        return name().toLowerCase(Locale.ROOT);
    }
}
