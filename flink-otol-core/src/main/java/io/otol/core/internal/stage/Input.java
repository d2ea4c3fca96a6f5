package io.otol.core.internal.stage;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Vectors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event as a stage sees it. Whoever makes one fills it once for each event and hands it down; those below only read
 * it. A wrapper that changes the features keeps one of its own in its memo.
 */
public final class Input {
    public static final double[] NO_LABELS = {};

    private long round;
    private double[] features = {};
    private double squaredLength;
    private int lags;
    private double shift;
    private double scale;

    /** The input that was filled first. It alone holds the next five, which are the same for every stage. */
    private Input event = this;

    private long randomSeed;
    private @Nullable Fields fields;
    private @Nullable Moment moment;
    private boolean placed;
    private double[] seasonalLabels = NO_LABELS;

    /** The input that holds the features before any scaling, with their index and the terms. */
    private Input origin = this;

    private @Nullable FeatureIndex index;
    private List<Term> terms = List.of();

    /** Becomes an event as the user gave it: an array, or else fields by name. */
    public Input fill(long round, long randomSeed, double[] features, @Nullable Fields fields) {
        this.round = round;
        this.randomSeed = randomSeed;
        if (fields != null || this.fields != null) {
            this.fields = fields;
        }
        return see(features, Double.NaN, 0, 0, 1);
    }

    /**
     * Gives the event that was just filled in its time, and what follows from that.
     *
     * @param placed as {@link #hasAssumedFeatures()}
     * @param seasonalLabels as {@link #seasonalLabels()}
     */
    public Input at(@Nullable Moment moment, boolean placed, double[] seasonalLabels) {
        if (this.seasonalLabels != seasonalLabels) {
            this.seasonalLabels = seasonalLabels;
        }
        if (moment != null || this.moment != null) {
            this.moment = moment;
        }
        this.placed = placed;
        return this;
    }

    /** Becomes the outer event with other features, of which so many more at the front are earlier labels. */
    public Input fillFrom(Input outer, double[] features, int moreLags) {
        return follow(outer).see(features, Double.NaN, outer.lags + moreLags, outer.shift, outer.scale);
    }

    /** Becomes the outer event with its fields in their slots, and the rest of them as terms. */
    public Input fillEncoded(Input outer, double[] features, @Nullable FeatureIndex index, List<Term> terms) {
        fillFrom(outer, features, 0);
        this.origin = this;
        this.index = index;
        this.terms = terms;
        return this;
    }

    /** Becomes the outer event for a learner that began after so many events. */
    public Input fillAfter(Input outer, long missed) {
        fillFrom(outer, outer.features, 0);
        round -= missed;
        return this;
    }

    /** Becomes the outer event in other units. */
    public Input fillScaled(Input outer, double[] features, double squaredLength, double shift, double scale) {
        return follow(outer).see(features, squaredLength, 0, shift, scale);
    }

    /** Becomes the outer event with other features, whose scores are counted from the given one. */
    public Input fillShifted(Input outer, double[] features, double from) {
        return follow(outer).see(features, Double.NaN, outer.lags, outer.unscale(from), outer.scale);
    }

    /** Copies what is the same for every stage. */
    private Input follow(Input outer) {
        if (origin != outer.origin) {
            origin = outer.origin;
        }
        if (event != outer.event) {
            event = outer.event;
        }
        round = outer.round;
        return this;
    }

    private Input see(double[] features, double squaredLength, int lags, double shift, double scale) {
        if (this.features != features) {
            this.features = features;
        }
        this.squaredLength = squaredLength;
        this.lags = lags;
        this.shift = shift;
        this.scale = scale;
        return this;
    }

    /** One more than the number of events that the key has learned. */
    public long round() {
        return round;
    }

    /** The seed and the key, mixed. Random draws are a function of it and the round. */
    public long randomSeed() {
        return event.randomSeed;
    }

    /** The features as the user named them; null for an array. */
    public @Nullable Fields fields() {
        return event.fields;
    }

    public @Nullable Moment moment() {
        return event.moment;
    }

    /** The labels of a day, a week and a year before its time, or NaN; empty if there are none. Do not change them. */
    public double[] seasonalLabels() {
        return event.seasonalLabels;
    }

    /** Whether the features are already in the order of the weights, as those that a forecast assumes are. */
    public boolean hasAssumedFeatures() {
        return event.placed;
    }

    /** Any earlier labels, then any intercept, then the features and any seasonal inputs. Do not change them. */
    public double[] features() {
        return features;
    }

    /** The features by slot, in the user's units. Do not change them. */
    public double[] encoded() {
        return origin.features;
    }

    /** The slots of {@link #encoded()}; null for an array. */
    public @Nullable FeatureIndex index() {
        return origin.index;
    }

    /** The non-zeros that have no slot. */
    public List<Term> terms() {
        return origin.terms;
    }

    public double squaredLength() {
        if (Double.isNaN(squaredLength)) {
            squaredLength = Vectors.dot(features, features);
        }
        return squaredLength;
    }

    /** How many of the features, from the first on, are earlier labels. */
    public int lags() {
        return lags;
    }

    /** What a score of 0 stands for in the label's own units. */
    public double shift() {
        return shift;
    }

    /** How far a score of 1 lies from that; 0 while the labels have no spread. */
    public double scale() {
        return scale;
    }

    /** A score in the label's own units. */
    public double unscale(double score) {
        return shift + scale * score;
    }
}
