package io.otol.core.internal.stage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Items;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Values by name or by position. Do not change the arrays.
 *
 * @param names null for values by position
 * @param categories null if all are numbers; else the text of each category, with null for a number
 * @param sparse whether a number that is absent is 0, and not missing
 * @param bags the fields of words or tags
 */
public record Fields(
        String @Nullable [] names,
        double[] values,
        @Nullable String @Nullable [] categories,
        boolean sparse,
        List<? extends Items> bags) {
    public static Fields of(double[] values) {
        return new Fields(null, values, null, false, List.of());
    }

    public Fields withItemsAsCategories() {
        if (bags.isEmpty()) {
            return this;
        }
        int at = values.length;
        int size = at + bags.stream().mapToInt(bag -> bag.items().size()).sum();
        String[] allNames = Arrays.copyOf(requireNonNull(names), size);
        @Nullable String[] all = categories == null ? new String[size] : Arrays.copyOf(categories, size);
        for (Items bag : bags) {
            for (String item : bag.items()) {
                allNames[at] = bag.name();
                all[at++] = item;
            }
        }
        return new Fields(allNames, Arrays.copyOf(values, size), all, sparse, List.of());
    }

    /** Whether every value is missing. */
    public boolean isEmpty() {
        return !sparse
                && bags.isEmpty()
                && IntStream.range(0, values.length)
                        .allMatch(i -> Double.isNaN(values[i]) && (categories == null || categories[i] == null));
    }

    /** Returns the stored ones. */
    public Fields transfer(StateStream state) {
        double[] values = state.numbers(this.values());
        if (!state.flag(this.names() != null)) {
            return Fields.of(values);
        }
        boolean sparse = state.flag(this.sparse());
        String[] names = requireNonNullElse(this.names(), new String[values.length]);
        @Nullable String[] categories = this.categories() == null ? new String[values.length] : this.categories();
        for (int i = 0; i < names.length; i++) {
            names[i] = state.text(requireNonNullElse(names[i], ""));
            categories[i] = state.optionalText(categories[i]);
        }
        List<Items> bags = new ArrayList<>(this.bags());
        state.each(bags, () -> new Bag("", List.of()), bag -> {
            Bag stored = new Bag(state.text(bag.name()), new ArrayList<>(bag.items()));
            state.texts(stored.items);
            return stored;
        });
        return new Fields(names, values, sparse ? null : categories, sparse, bags);
    }

    private record Bag(String name, List<String> items) implements Items {}
}
