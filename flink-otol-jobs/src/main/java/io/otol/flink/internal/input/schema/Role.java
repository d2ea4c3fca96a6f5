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
    EXPERT,
    /** Unlike the others, its field may also be a feature, or have another role. */
    GROUP;

    /** Stands for the Kafka message's key or timestamp in place of a field. */
    public static final String KAFKA = "@kafka";

    public String option() {
        return this == GROUP ? "global-by" : name().toLowerCase(Locale.ROOT);
    }
}
