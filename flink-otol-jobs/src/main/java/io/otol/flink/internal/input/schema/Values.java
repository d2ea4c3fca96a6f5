package io.otol.flink.internal.input.schema;

import io.otol.core.Features;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;

/** Reads one value as a number or as a feature. */
public final class Values {
    private final Schema schema;
    private final double[] missingNumbers;

    Values(Schema schema) {
        this.schema = schema;
        missingNumbers = schema.values().missingCodes().stream()
                .mapToDouble(code -> Numbers.parse(code, false))
                .toArray();
    }

    /** NaN for a number that {@code --missing} names. */
    public double unlessMissing(double value) {
        for (double code : missingNumbers) {
            if (value == code) {
                return Double.NaN;
            }
        }
        return value;
    }

    public boolean isWord(String text) {
        return !schema.isMissing(text) && Double.isNaN(parse(text, false)) && Double.isNaN(parse(text, true));
    }

    /** True and false count as 1 and 0. NaN if it is no number. */
    static double parse(String text, boolean decimalComma) {
        double value = Numbers.parse(text, decimalComma);
        if (Double.isNaN(value)) {
            return text.equalsIgnoreCase("true") ? 1 : text.equalsIgnoreCase("false") ? 0 : value;
        }
        return value;
    }

    /** Adds the text as a number, a category or a missing value, or refuses the list. */
    public void addFeature(FeatureList list, Field field, String text, boolean decimalComma) {
        if (field.kind == Kind.DATE) {
            return;
        }
        if (field.kind == Kind.TEXT) {
            list.add(Features.Bag.ofText(field.name, schema.isMissing(text) ? "" : text));
            return;
        }
        if (schema.isMissing(text)) {
            list.add(field.name, Double.NaN, null);
            return;
        }
        if (field.kind == Kind.CATEGORY) {
            list.add(field.name, 0, Numbers.canonical(Names.normal(text)));
            return;
        }
        double value = parse(text, decimalComma);
        if (!Double.isNaN(value)) {
            list.add(field.name, unlessMissing(value), null);
        } else if (field.kind == Kind.NUMBER || list.isArray || !Double.isNaN(Numbers.parse(text, !decimalComma))) {
            list.refuse(
                    notANumber("feature " + Names.quote(field.name), text, decimalComma, "--missing or --categorical"));
        } else if (!Times.looksLikeDate(text)) {
            list.add(field.name, 0, Names.normal(text));
        }
    }

    /** NaN if it is missing. */
    double ofRole(Role role, String text, boolean decimalComma) {
        if (schema.isMissing(text)) {
            return Double.NaN;
        }
        double value = parse(text, decimalComma);
        if (Double.isNaN(value)) {
            throw new RefusedException(notANumber(
                    "the " + role.option(),
                    text,
                    decimalComma,
                    role == Role.TARGET ? "--task classification, --task multiclass or --missing" : "--missing"));
        }
        return finite(role, value);
    }

    double finite(Role role, double value) {
        if (Double.isInfinite(value)) {
            throw new RefusedException("the " + role.option() + " is infinite");
        }
        return unlessMissing(value);
    }

    private static String notANumber(String what, String text, boolean decimalComma, String remedy) {
        boolean otherStyle = !Double.isNaN(Numbers.parse(text, !decimalComma));
        return what + " is " + Names.quote(text) + ", not a number (see " + (otherStyle ? "--decimal" : remedy) + ")";
    }
}
