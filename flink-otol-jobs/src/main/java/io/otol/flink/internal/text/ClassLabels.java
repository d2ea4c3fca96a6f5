package io.otol.flink.internal.text;

import io.otol.core.part.RefusedException;
import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Tells classes by their spelling. Of two, only the usual pairs are known unless the positive one is named.
 *
 * @param negative null if every label but the positive one is negative
 * @param areMany whether each spelling is a class of its own
 */
public record ClassLabels(
        @Nullable String positive, @Nullable String negative, boolean areMany) implements Serializable {
    public static final ClassLabels MANY = new ClassLabels(null, null, true);

    public ClassLabels(@Nullable String positive, @Nullable String negative) {
        this(positive, negative, false);
    }

    /** Whether it is one of the usual names of two classes. */
    public static boolean isUsual(String text) {
        return usual(text) != 0;
    }

    private static int usual(String text) {
        return switch (spelling(text).toLowerCase(Locale.ROOT)) {
            case "1", "true", "yes" -> 1;
            case "0", "-1", "false", "no" -> -1;
            default -> 0;
        };
    }

    /** +1 or −1; one of many classes has only its spelling, and 0 here. @throws RefusedException for a label of neither class */
    public double parse(String text) {
        if (areMany) {
            return 0;
        }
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
        int label = usual(text);
        if (label == 0) {
            throw new RefusedException(
                    "unknown label " + Names.quote(text)
                            + ": labels are 0/1, -1/+1, true/false or yes/no, unless --positive names the positive one, or with --task multiclass");
        }
        return label;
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
