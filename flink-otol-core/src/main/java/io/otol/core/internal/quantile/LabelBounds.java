package io.otol.core.internal.quantile;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.RefusedException;
import java.io.Serializable;
import java.math.BigDecimal;

/** The range that labels can have. Either end may be infinite. */
public record LabelBounds(double low, double high) implements Serializable {
    public static final LabelBounds NONE = new LabelBounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public boolean isNone() {
        return low == Double.NEGATIVE_INFINITY && high == Double.POSITIVE_INFINITY;
    }

    public double clip(double value) {
        return Vectors.clamp(value, low, high);
    }

    public LabelBounds notNegative() {
        return low >= 0 || high < 0 ? this : new LabelBounds(0, high);
    }

    /** Those of the sum of a label within these and one within the others. */
    LabelBounds plus(LabelBounds others) {
        return new LabelBounds(low + others.low, high + others.high);
    }

    /** @throws RefusedException if the label lies outside */
    public void check(double label) {
        if (label < low || label > high) {
            throw new RefusedException("the label " + spelling(label) + " is outside --bounds " + this);
        }
    }

    /** As the option spells them. */
    @Override
    public String toString() {
        return spelling(low) + ":" + spelling(high);
    }

    private static String spelling(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : "";
    }
}
