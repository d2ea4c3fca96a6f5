package io.otol.flink.internal.text;

import io.otol.core.part.RefusedException;
import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Tells the two classes by their spelling. Without a positive one, only the usual pairs are known.
 *
 * @param negative null if every label but the positive one is negative
 */
public record Classes(@Nullable String positive, @Nullable String negative) implements Serializable {
    /** +1 or −1. @throws RefusedException for a label of neither class */
    public double parse(String text) {
        if (positive != null) {
            if (same(text, positive)) {
                return 1;
            }
            if (negative == null || same(text, negative)) {
                return -1;
            }
            throw new RefusedException(
                    "unknown label " + Names.quote(text) + ": it is neither --positive nor --negative");
        }
        return switch (spelling(text).toLowerCase(Locale.ROOT)) {
            case "1", "true", "yes" -> 1;
            case "0", "-1", "false", "no" -> -1;
            default ->
                throw new RefusedException("unknown label " + Names.quote(text)
                        + ": labels are 0/1, -1/+1, true/false or yes/no, unless --positive names the positive one");
        };
    }

    /** The label as outputs spell it: 1 for +1 and 1.0, and otherwise as it came. */
    public static String spelling(String text) {
        if (text.length() == 1) {
            return text;
        }
        String plain = Numbers.canonical(text.replace('\u2212', '-')
                .replaceFirst("^\\+(?=\\d)", "")
                .replaceFirst("^(-?\\d+),(0{1,2})$", "$1.$2"));
        return plain.equals("-0") ? "0" : plain;
    }

    private static boolean same(String text, String name) {
        return text.equalsIgnoreCase(name) || spelling(text).equals(spelling(name));
    }
}
