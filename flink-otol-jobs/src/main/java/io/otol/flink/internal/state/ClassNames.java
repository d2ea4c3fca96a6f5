package io.otol.flink.internal.state;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the user spells the two classes, as far as that has been seen. */
public record ClassNames(
        @Nullable String positive, @Nullable String negative) implements Serializable {
    public static final ClassNames UNKNOWN = new ClassNames(null, null);

    private static final List<String> POSITIVE = List.of("1", "1", "true", "True", "TRUE", "yes", "Yes", "YES");
    private static final List<String> NEGATIVE = List.of("0", "-1", "false", "False", "FALSE", "no", "No", "NO");

    public static ClassNames fromMap(Map<String, String> names) {
        return new ClassNames(names.get("positive"), names.get("negative"));
    }

    /** The first spelling of each class stays. */
    public ClassNames seeing(double label, @Nullable String text) {
        if (text == null || (label > 0 ? positive : negative) != null) {
            return this;
        }
        return label > 0 ? new ClassNames(text, negative) : new ClassNames(positive, text);
    }

    /** A class not yet seen is named as the opposite of the other. */
    public String spell(boolean isPositive) {
        String own = isPositive ? positive : negative;
        String other = isPositive ? negative : positive;
        if (own != null) {
            return own;
        }
        if (other == null) {
            return isPositive ? "1" : "-1";
        }
        int pair = (isPositive ? NEGATIVE : POSITIVE).indexOf(other);
        return pair < 0 ? "not " + other : (isPositive ? POSITIVE : NEGATIVE).get(pair);
    }

    Map<String, String> toMap() {
        Map<String, String> names = new LinkedHashMap<>();
        if (positive != null) {
            names.put("positive", positive);
        }
        if (negative != null) {
            names.put("negative", negative);
        }
        return names;
    }
}
