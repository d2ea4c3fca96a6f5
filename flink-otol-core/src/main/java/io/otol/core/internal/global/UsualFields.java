package io.otol.core.internal.global;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.tree.SampledTrees;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The running mean of each of a key's first numbers, and the last value of each of its categories. */
final class UsualFields {
    /** So many more numbers are standardised for the linear model alone. */
    static final int MOST_KNOWN = 1024;

    private static final String[] POSITIONS =
            IntStream.range(0, MOST_KNOWN).mapToObj(i -> "x[" + i + "]").toArray(String[]::new);

    static final int MOST_FIELDS = (SampledTrees.WIDEST - FixedColumn.COUNT) / 2;

    private String[] names = {};
    private double[] means = {};
    private @Nullable String[] categories = {};

    /** @param hint where it lies if all events have the same fields */
    private int placeOf(String name, int hint) {
        return hint < names.length && names[hint].equals(name)
                ? hint
                : Arrays.asList(names).indexOf(name);
    }

    /** NaN if the key has not had that number. */
    double mean(String name, int hint) {
        int place = placeOf(name, hint);
        return place < 0 ? Double.NaN : means[place];
    }

    void add(Fields fields, double memory) {
        for (int i = 0; i < fields.values().length && !fields.sparse(); i++) {
            String name = nameOf(fields, i);
            int place = placeOf(name, i);
            if (place < 0 && names.length < MOST_FIELDS) {
                place = names.length;
                resize(place + 1);
                names[place] = name;
                means[place] = Double.NaN;
            }
            String category = categoryOf(fields, i);
            double value = fields.values()[i];
            if (place >= 0 && category != null) {
                categories[place] = category;
            } else if (place >= 0 && !Double.isNaN(value)) {
                means[place] = Double.isNaN(means[place]) ? value : means[place] + (value - means[place]) / memory;
            }
        }
    }

    private void resize(int length) {
        names = Arrays.copyOf(names, length);
        means = Arrays.copyOf(means, length);
        categories = Arrays.copyOf(categories, length);
    }

    Fields fields() {
        return new Fields(names, means, categories, false, List.of());
    }

    Fields replacing(Fields event, Set<String> chosen) {
        double[] values = event.values().clone();
        @Nullable
        String[] texts = event.categories() == null ? null : event.categories().clone();
        for (int i = 0; i < values.length; i++) {
            String name = nameOf(event, i);
            if (chosen.contains(name)) {
                int place = placeOf(name, i);
                values[i] = place < 0 ? Double.NaN : means[place];
                if (texts != null) {
                    texts[i] = place < 0 ? null : categories[place];
                }
            }
        }
        return new Fields(event.names(), values, texts, event.sparse(), event.bags());
    }

    void transfer(StateStream state) {
        int length = state.length(names.length);
        if (length > names.length) {
            resize(length);
        }
        for (int i = 0; i < length; i++) {
            names[i] = state.text(requireNonNullElse(names[i], ""));
            means[i] = state.number(means[i]);
            categories[i] = state.optionalText(categories[i]);
        }
    }

    static String nameOf(Fields event, int i) {
        String[] names = event.names();
        return names != null ? Slot.shorten(names[i]) : i < MOST_KNOWN ? POSITIONS[i] : "x[" + i + "]";
    }

    static @Nullable String categoryOf(Fields event, int i) {
        String category = event.categories() == null ? null : event.categories()[i];
        return category == null ? null : Slot.shorten(category);
    }
}
