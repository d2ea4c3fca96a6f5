package io.otol.core;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.stage.Fields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * An event's features: an array, or numbers and categories by name. NaN is a missing number. The factories keep the
 * arrays they are given, so do not change those afterwards.
 */
public final class Features implements Serializable {
    private static final long serialVersionUID = 1L;

    final String @Nullable [] names;
    final double[] values;
    final @Nullable String @Nullable [] categories;
    final boolean sparse;

    private Features(
            String @Nullable [] names, double[] values, @Nullable String @Nullable [] categories, boolean sparse) {
        if ((names != null && names.length != values.length)
                || (categories != null && categories.length != values.length)) {
            throw new IllegalArgumentException("there must be as many names and categories as values");
        }
        this.names = names;
        this.values = values;
        this.categories = categories;
        this.sparse = sparse;
    }

    /** Features by position. All of a key's events need the same length. */
    public static Features of(double... values) {
        return new Features(null, values, null, false);
    }

    /**
     * Features by name. Passing the same array of names each time saves their lookup.
     *
     * @param categories null if all are numbers; else the text of each category, with null for a number
     */
    public static Features named(String[] names, double[] values, @Nullable String @Nullable [] categories) {
        return new Features(names, values, categories, false);
    }

    /** Numbers by name, where one that is absent is 0 and not missing. */
    public static Features sparse(String[] names, double[] values) {
        return new Features(names, values, null, true);
    }

    /** Starts features by name. */
    public static Builder builder() {
        return new Builder();
    }

    /** Null for an array. Do not change it. */
    public String @Nullable [] names() {
        return names;
    }

    /** Do not change them. A category's value means nothing. */
    public double[] values() {
        return values;
    }

    /** Null if all features are numbers. Do not change it. */
    public @Nullable String @Nullable [] categories() {
        return categories;
    }

    /** Whether a number that is absent is 0, and not missing. */
    public boolean isSparse() {
        return sparse;
    }

    Fields fields() {
        return new Fields(names, values, categories, sparse);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Features that
                && sparse == that.sparse
                && Arrays.equals(names, that.names)
                && Arrays.equals(values, that.values)
                && Arrays.equals(categories, that.categories);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(names) + Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        if (names == null) {
            return Arrays.toString(values);
        }
        StringJoiner text = new StringJoiner(", ", "{", "}");
        for (int i = 0; i < names.length; i++) {
            text.add(names[i] + "="
                    + (categories != null && categories[i] != null ? categories[i] : Double.toString(values[i])));
        }
        return text.toString();
    }

    /** Collects named features in any order. */
    public static final class Builder {
        private final List<String> names = new ArrayList<>();
        private final List<Double> values = new ArrayList<>();
        private final List<@Nullable String> categories = new ArrayList<>();

        private Builder() {}

        /** NaN is a missing number. */
        public Builder number(String name, double value) {
            return add(name, value, null);
        }

        /** Null is a missing category. */
        public Builder category(String name, @Nullable String text) {
            return text == null ? this : add(name, 0, text);
        }

        private Builder add(String name, double value, @Nullable String category) {
            names.add(requireNonNull(name));
            values.add(value);
            categories.add(category);
            return this;
        }

        /** The features collected so far. */
        public Features build() {
            return named(
                    names.toArray(String[]::new),
                    values.stream().mapToDouble(Double::doubleValue).toArray(),
                    categories.stream().allMatch(Objects::isNull) ? null : categories.toArray(String[]::new));
        }
    }
}
