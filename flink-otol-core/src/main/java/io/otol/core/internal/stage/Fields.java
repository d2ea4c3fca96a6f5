package io.otol.core.internal.stage;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.feature.Items;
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
}
