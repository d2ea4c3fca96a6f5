package io.otol.core.internal.feature;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.internal.math.Hashing;

/**
 * One input of a model that has named features.
 *
 * @param value the category, the bucket's number, or empty
 */
public record Slot(Kind kind, String field, String value) implements Comparable<Slot> {
    private static final int LONGEST_TEXT = 120;

    /** Stored by position: append only. */
    public enum Kind {
        /** Missing when absent. */
        NUMBER,
        /** 0 when absent. */
        SPARSE_NUMBER,
        CATEGORY,
        NUMBER_BUCKET,
        CATEGORY_BUCKET
    }

    static Slot number(String field, boolean sparse) {
        return new Slot(sparse ? Kind.SPARSE_NUMBER : Kind.NUMBER, shorten(field), "");
    }

    static Slot category(String field, String value) {
        return new Slot(Kind.CATEGORY, shorten(field), shorten(value));
    }

    /** Long texts would defeat the cap on state. A lone surrogate would not survive being stored as UTF-8. */
    public static String shorten(String text) {
        boolean plain = text.length() <= LONGEST_TEXT;
        for (int i = 0; plain && i < text.length(); i++) {
            plain = !Character.isSurrogate(text.charAt(i));
        }
        if (plain) {
            return text;
        }
        String kept = text.length() <= LONGEST_TEXT
                ? text
                : text.substring(0, LONGEST_TEXT - 20) + "…" + Long.toHexString(Hashing.of(text));
        return new String(kept.getBytes(UTF_8), UTF_8);
    }

    Slot bucket(int buckets) {
        String number = Long.toString(Long.remainderUnsigned(Hashing.of(field + '=' + value), buckets));
        return new Slot(isIndicator() ? Kind.CATEGORY_BUCKET : Kind.NUMBER_BUCKET, "", number);
    }

    public boolean isIndicator() {
        return kind == Kind.CATEGORY || kind == Kind.CATEGORY_BUCKET;
    }

    /** As the user sees it, such as {@code colour=red}. */
    public String name() {
        return switch (kind) {
            case NUMBER, SPARSE_NUMBER -> field;
            case CATEGORY -> field + "=" + value;
            case NUMBER_BUCKET -> "(other numbers #" + value + ")";
            case CATEGORY_BUCKET -> "(other categories #" + value + ")";
        };
    }

    @Override
    public int compareTo(Slot other) {
        int order = kind.compareTo(other.kind);
        order = order != 0 ? order : field.compareTo(other.field);
        return order != 0 ? order : value.compareTo(other.value);
    }
}
