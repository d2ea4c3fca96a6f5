package io.otol.core;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An event without its label: the features, and what else may come with them. Immutable. */
public final class Example implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Features features;
    private final double importance;
    private final double mean;
    private final double baseline;
    private final @Nullable Features expert;

    private Example(Features features, double importance, double mean, double baseline, @Nullable Features expert) {
        this.features = requireNonNull(features);
        this.importance = importance;
        this.mean = mean;
        this.baseline = baseline;
        this.expert = expert;
    }

    /** With an importance of 1, and nothing else. */
    public static Example of(Features features) {
        return new Example(features, 1, Double.NaN, Double.NaN, null);
    }

    /** Multiplies the event's loss. */
    public Example withImportance(double importance) {
        return new Example(features, importance, mean, baseline, expert);
    }

    /** The true mean of the label given the features. With squared loss it makes D-C-Risk exact. */
    public Example withMean(double mean) {
        return new Example(features, importance, mean, baseline, expert);
    }

    /** Another system's prediction, in the target's units or as a margin. D-C-Risk is then measured against it. */
    public Example withBaseline(double baseline) {
        return new Example(features, importance, mean, baseline, expert);
    }

    /** Weights in the user's units, for {@link Experts#given()}. By name, {@code intercept} is the intercept. */
    public Example withExpert(@Nullable Features expert) {
        return new Example(features, importance, mean, baseline, expert);
    }

    /** What the prediction is made from. */
    public Features features() {
        return features;
    }

    /** 1 if not given. */
    public double importance() {
        return importance;
    }

    /** NaN if not given. */
    public double mean() {
        return mean;
    }

    /** NaN if not given. */
    public double baseline() {
        return baseline;
    }

    /** Null if not given. */
    public @Nullable Features expert() {
        return expert;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Example that
                && features.equals(that.features)
                && Double.compare(importance, that.importance) == 0
                && Double.compare(mean, that.mean) == 0
                && Double.compare(baseline, that.baseline) == 0
                && Objects.equals(expert, that.expert);
    }

    @Override
    public int hashCode() {
        return features.hashCode();
    }

    @Override
    public String toString() {
        return features.toString();
    }
}
