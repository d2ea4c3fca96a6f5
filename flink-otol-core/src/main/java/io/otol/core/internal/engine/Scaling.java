package io.otol.core.internal.engine;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Standardiser;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.rule.Round;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Carries a key's events from the user's units to a rule's, and its weights back. */
final class Scaling {
    private static final double DIVERGED = 1e8;

    private final Blueprint blueprint;
    private final Standardiser features;
    private final Standardiser target;
    private double largestLabel;

    private Scaling(Blueprint blueprint, Standardiser features, Standardiser target, double largestLabel) {
        this.blueprint = blueprint;
        this.features = features;
        this.target = target;
        this.largestLabel = largestLabel;
    }

    static Scaling empty(Blueprint blueprint) {
        Standardiser target =
                new Standardiser(blueprint.targetTolerance()).widened(1, slot -> !blueprint.scalesTarget());
        return new Scaling(blueprint, new Standardiser(Standardiser.Tolerance.USUAL), target, 0);
    }

    /** The result shares this one's target statistics, so keep only one of the two. */
    Scaling widened(int width, IntPredicate isIndicator) {
        int offset = blueprint.offset();
        int size = blueprint.scalesFeatures() ? width + offset : 0;
        return new Scaling(
                blueprint,
                features.widened(size, slot -> slot < offset || isIndicator.test(slot - offset)),
                target,
                largestLabel);
    }

    /** Fills in the round's features and the target's scale, and returns whether the event was a calm one. */
    boolean prepare(double[] values, Round round) {
        int offset = blueprint.offset();
        double[] scaled = round.scratch(Round.Scratch.FEATURES, values.length + offset);
        if (offset > 0) {
            scaled[0] = 1;
        }
        double squaredLength;
        if (blueprint.scalesFeatures()) {
            squaredLength = offset + features.applyQuickly(values, offset, scaled);
        } else {
            System.arraycopy(values, 0, scaled, offset, values.length);
            squaredLength = Vectors.dot(scaled, scaled);
        }
        boolean calm = squaredLength <= Limits.VALUE;
        if (!calm) {
            prepareWithCare(values, scaled);
            squaredLength = Vectors.dot(scaled, scaled);
        }
        round.features = scaled;
        round.squaredLength = squaredLength;
        round.shift = target.mean(0);
        round.scale = scale();
        return calm;
    }

    private void prepareWithCare(double[] values, double[] scaled) {
        int offset = blueprint.offset();
        double filler = blueprint.recipe().blendsForecasters() ? meanOfPresent(values) : 0;
        for (int i = 0; i < values.length; i++) {
            double value = values[i];
            if (Math.abs(value) > Limits.VALUE) {
                throw new RefusedException(Limits.describeUnusable("feature x[" + i + "]", value));
            }
            if (blueprint.scalesFeatures()) {
                scaled[i + offset] = features.apply(i + offset, value, Standardiser.CLIP);
            } else {
                scaled[i + offset] = Double.isNaN(value) ? filler : value;
            }
        }
    }

    private static double meanOfPresent(double[] values) {
        return Arrays.stream(values)
                .filter(value -> !Double.isNaN(value))
                .average()
                .orElse(0);
    }

    private double scale() {
        double inverse = target.inverseDeviation(0);
        return inverse == 0 ? 0 : 1 / inverse;
    }

    void prepareLabel(double label, Round round) {
        round.userLabel = label;
        if (blueprint.scalesTarget()) {
            round.label = target.apply(0, label, blueprint.loss().isConvex() ? target.reach(0) : Limits.VALUE);
        } else {
            round.label = label;
        }
        double size = Math.abs(round.label);
        round.scoreLimit = blueprint.loss().task() == Task.REGRESSION
                ? DIVERGED * (1 + (size > largestLabel ? size : largestLabel))
                : Double.MAX_VALUE;
    }

    void observe(double[] values, boolean calm, Round round) {
        if (blueprint.scalesFeatures()) {
            // The aggregate costs far more than the statistics, and gains from having them smooth.
            int stride = calm && blueprint.automatic() == null ? features.stride() : 1;
            // By hash, so that no period in the data falls in step with the sample.
            if ((Hashing.mix(round.number) & (stride - 1)) == 0) {
                features.observe(values, blueprint.offset(), stride);
            }
        }
        if (blueprint.scalesTarget()) {
            target.observe(0, round.userLabel, 1);
        } else if (Math.abs(round.label) > largestLabel) {
            largestLabel = Math.abs(round.label);
        }
    }

    /** The intercept and then a weight for each feature, in the user's units. */
    double[] toUserUnits(double[] weights, double lagWeight) {
        int offset = blueprint.offset();
        double[] user = new double[weights.length - offset + 1];
        user[0] = target.mean(0) * (1 - lagWeight) + (offset > 0 ? scale() * weights[0] : 0);
        for (int slot = offset; slot < weights.length; slot++) {
            double weight = scale() * weights[slot] * inverseDeviation(slot);
            user[slot - offset + 1] = weight;
            user[0] -= weight * mean(slot);
        }
        return user;
    }

    /** The inverse of {@link #toUserUnits}. Null while the target has no scale. */
    double @Nullable [] fromUserUnits(double[] user, Round round) {
        if (scale() == 0) {
            return null;
        }
        int offset = blueprint.offset();
        double[] weights = round.scratch(Round.Scratch.GIVEN_EXPERT, user.length - 1 + offset);
        double intercept = user[0] - target.mean(0);
        for (int slot = offset; slot < weights.length; slot++) {
            double weight = user[slot - offset + 1];
            weights[slot] = inverseDeviation(slot) == 0 ? 0 : weight / (inverseDeviation(slot) * scale());
            intercept += weight * mean(slot);
        }
        if (offset > 0) {
            weights[0] = intercept / scale();
        }
        return weights;
    }

    /** How far one deviation of a feature moves the score, in the user's units. */
    double effect(double weight) {
        return scale() * weight;
    }

    private double mean(int slot) {
        return blueprint.scalesFeatures() ? features.mean(slot) : 0;
    }

    private double inverseDeviation(int slot) {
        return blueprint.scalesFeatures() ? features.inverseDeviation(slot) : 1;
    }

    void write(StateWriter out) {
        features.write(out);
        target.write(out);
        out.number(largestLabel);
    }

    static Scaling read(Blueprint blueprint, StateReader in) {
        return new Scaling(
                blueprint,
                Standardiser.read(Standardiser.Tolerance.USUAL, in),
                Standardiser.read(blueprint.targetTolerance(), in),
                in.number());
    }
}
