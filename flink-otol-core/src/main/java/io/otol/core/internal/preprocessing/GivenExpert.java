package io.otol.core.internal.preprocessing;

import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.stage.Fields;
import io.otol.core.part.RefusedException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lays out the weights that come with an event as {@link Scaler} wants them: an intercept, then one for each feature. */
final class GivenExpert {
    private static final String INTERCEPT = "intercept";

    private GivenExpert() {}

    private static double[] fromArray(double[] weights, int width) {
        if (weights.length != width && weights.length != width + 1) {
            throw new RefusedException("the expert has " + weights.length + " weights for " + width + " features");
        }
        double[] laid = new double[width + 1];
        System.arraycopy(weights, 0, laid, laid.length - weights.length, weights.length);
        return checked(laid);
    }

    /** A feature that the expert does not name gets 0. A name that no event has had yet has nothing to weigh. */
    static double[] from(Fields expert, @Nullable FeatureIndex index, int width) {
        String[] names = expert.names();
        if (names == null && index == null) {
            return fromArray(expert.values(), width);
        }
        if (names == null || index == null || expert.categories() != null) {
            throw new RefusedException("the expert must be numbers in the form of the features: by name, or an array");
        }
        Map<String, Double> byName = new HashMap<>();
        for (int i = 0; i < names.length; i++) {
            byName.put(names[i], expert.values()[i]);
        }
        double[] laid = new double[width + 1];
        Arrays.setAll(
                laid,
                i -> byName.getOrDefault(
                        i == 0 ? INTERCEPT : index.slots().get(i - 1).name(), 0.0));
        return checked(laid);
    }

    private static double[] checked(double[] weights) {
        for (double weight : weights) {
            if (!Limits.usable(weight)) {
                throw new RefusedException(Limits.describeUnusable("a weight of the expert", weight));
            }
        }
        return weights;
    }
}
