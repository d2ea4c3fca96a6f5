package io.otol.core.part;

import io.otol.core.internal.math.Limits;
import java.math.BigDecimal;
import java.util.Locale;

/** Reads the {@code name[:number]} spelling of built-in parts. */
final class Parsing {
    private Parsing() {}

    /** The name in lower case, with its colon if it has an argument. */
    static String form(String text) {
        int colon = text.indexOf(':');
        return (colon < 0 ? text : text.substring(0, colon + 1)).strip().toLowerCase(Locale.ROOT);
    }

    static double argument(String text, double otherwise) {
        int colon = text.indexOf(':');
        return colon < 0 ? otherwise : number(text.substring(colon + 1));
    }

    static double number(String text) {
        try {
            return new BigDecimal(text.strip()).doubleValue();
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' is not a number", e);
        }
    }

    static double positive(String what, double value) {
        if (!(value >= 1 / Limits.VALUE && value <= Limits.VALUE)) {
            throw new IllegalArgumentException(what + " must be a positive number up to 1e30, not " + value);
        }
        return value;
    }

    static IllegalArgumentException unknown(String text, String choices) {
        return new IllegalArgumentException("'" + text + "' is not one of " + choices);
    }
}
