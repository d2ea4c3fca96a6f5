package io.otol.core.internal.preprocessing;

import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.stage.Explanation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out how far each input moves a score, as a standard deviation. */
public final class FeatureEffects {
    private FeatureEffects() {}

    /** Earlier labels move together, or else their weights are mostly of one of them. */
    public static double ofLags(Map<Integer, Double> byLag) {
        double sum = 0;
        double largest = 0;
        for (double weight : byLag.values()) {
            sum += weight;
            largest = Math.max(largest, Math.abs(weight));
        }
        return Math.max(Math.abs(sum), largest);
    }

    /** By field: its weights, and the use that trees make of it. */
    static Map<String, Double> ofSlots(Explanation model, @Nullable FeatureIndex index, List<String> names) {
        Map<String, Double> drivers = new HashMap<>();
        Map<String, Spread> categories = new HashMap<>();
        double[] byColumn = model.byColumn;
        double[] frequencies = model.frequencies;
        for (int slot = 0; slot < model.effects.length; slot++) {
            int code = index == null ? 0 : index.codeOf(slot);
            int column = index == null ? slot : index.columnOf(slot);
            String name = index == null || code == 0
                    ? names.get(slot)
                    : index.slots().get(slot).field();
            if (code <= 1 && column < byColumn.length) {
                drivers.merge(name, byColumn[column], Double::sum);
            }
            if (code == 0) {
                drivers.merge(name, Math.abs(model.effects[slot]), Double::sum);
            } else {
                categories
                        .computeIfAbsent(name, any -> new Spread())
                        .add(model.effects[slot], slot < frequencies.length ? frequencies[slot] : 1);
            }
        }
        categories.forEach((name, spread) -> drivers.merge(name, spread.deviation(), Double::sum));
        return drivers;
    }

    /** Of the weights of a field's categories. Where their frequencies are not known, they count alike. */
    private static final class Spread {
        private double frequency;
        private double sum;
        private double squares;

        void add(double weight, double often) {
            frequency += often;
            sum += often * weight;
            squares += often * weight * weight;
        }

        double deviation() {
            double whole = Math.max(1, frequency);
            return Math.sqrt(Math.max(0, squares / whole - sum * sum / (whole * whole)));
        }
    }
}
