package io.otol.core;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.feature.Items;
import io.otol.core.internal.feature.Words;
import io.otol.core.internal.stage.Fields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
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

    private final String @Nullable [] names;
    private final double[] values;
    private final @Nullable String @Nullable [] categories;
    private final boolean sparse;

    /** Null for none. Transient, so that the fields which Kryo stores stay those of the first release. */
    private transient @Nullable List<Bag> bags;

    /**
     * A field of words or tags, each of which is learned by itself.
     *
     * @param items one that is repeated counts once
     */
    public record Bag(String name, List<String> items) implements Items, Serializable {
        /** Copies the distinct items, in their order. */
        public Bag {
            requireNonNull(name);
            items = List.copyOf(new LinkedHashSet<>(items));
        }

        /**
         * The words of a text, in lower case: runs of letters and digits, and symbols such as emoji. In a script without
         * spaces, each letter and each pair of neighbours stands for a word.
         */
        public static Bag ofText(String name, String text) {
            return new Bag(name, Words.of(text));
        }
    }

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

    /**
     * These features with the given bags in place of any that they have. Java serialisation keeps bags; Kryo's default
     * serialiser does not.
     *
     * @throws IllegalArgumentException if there are bags, and the features are an array that is not empty
     */
    public Features withBags(List<Bag> bags) {
        if (bags.isEmpty()) {
            return this.bags == null ? this : new Features(names, values, categories, sparse);
        }
        if (names == null && values.length > 0) {
            throw new IllegalArgumentException("words and tags go with features by name, not with an array");
        }
        Features with = new Features(names == null ? new String[0] : names, values, categories, sparse);
        with.bags = List.copyOf(bags);
        return with;
    }

    /** The fields of words or tags. */
    public List<Bag> bags() {
        return bags == null ? List.of() : bags;
    }

    Fields fields() {
        return new Fields(names, values, categories, sparse, bags());
    }

    /** Without bags it has the form that it always had. */
    private Object writeReplace() {
        return bags == null ? this : new WithBags(withBags(List.of()), bags);
    }

    private record WithBags(Features plain, List<Bag> bags) implements Serializable {
        private Object readResolve() {
            return plain.withBags(bags);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Features that
                && sparse == that.sparse
                && Arrays.equals(names, that.names)
                && Arrays.equals(values, that.values)
                && Arrays.equals(categories, that.categories)
                && bags().equals(that.bags());
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(names) + Arrays.hashCode(values) + (bags == null ? 0 : bags.hashCode());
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
        bags().forEach(bag -> text.add(bag.name + "=" + bag.items));
        return text.toString();
    }

    /** Collects named features in any order. */
    public static final class Builder {
        private final List<String> names = new ArrayList<>();
        private final List<Double> values = new ArrayList<>();
        private final List<@Nullable String> categories = new ArrayList<>();

        private final List<Bag> bags = new ArrayList<>();

        private Builder() {}

        /** NaN is a missing number. */
        public Builder number(String name, double value) {
            return add(name, value, null);
        }

        /** Null is a missing category. */
        public Builder category(String name, @Nullable String text) {
            return text == null ? this : add(name, 0, text);
        }

        /** Free text, learned as the words of {@link Bag#ofText}. */
        public Builder text(String name, String text) {
            bags.add(Bag.ofText(name, text));
            return this;
        }

        /** Any number of tags, each taken as it is written. */
        public Builder tags(String name, List<String> tags) {
            bags.add(new Bag(name, tags));
            return this;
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
                            categories.stream().allMatch(Objects::isNull) ? null : categories.toArray(String[]::new))
                    .withBags(bags);
        }
    }
}
