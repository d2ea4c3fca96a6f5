package io.otol.core.internal.stage;

import io.otol.core.internal.math.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * An event as a stage sees it. Whoever makes one fills it once for each event and hands it down; those below only read
 * it. A wrapper that changes the features keeps one of its own in its memo.
 */
public final class Input {
    private long round;
    private long stream;
    private @Nullable Fields fields;
    private double[] features = {};
    private double squaredLength;
    private int lags;
    private double shift;
    private double scale;

    /** Becomes an event as the user gave it: an array, or else fields by name. */
    public Input fill(long round, long stream, double[] features, @Nullable Fields fields) {
        return identify(round, stream, fields).see(features, Double.NaN, 0, 0, 1);
    }

    /** Becomes the outer event with other features, of which so many more at the front are earlier labels. */
    public Input fillFrom(Input outer, double[] features, int moreLags) {
        return follow(outer).see(features, Double.NaN, outer.lags + moreLags, outer.shift, outer.scale);
    }

    /** Becomes the outer event in other units. */
    public Input fillScaled(Input outer, double[] features, double squaredLength, double shift, double scale) {
        return follow(outer).see(features, squaredLength, 0, shift, scale);
    }

    /** Copies what is the same for every stage. */
    private Input follow(Input outer) {
        return identify(outer.round, outer.stream, outer.fields);
    }

    private Input identify(long round, long stream, @Nullable Fields fields) {
        this.round = round;
        this.stream = stream;
        if (fields != null || this.fields != null) {
            this.fields = fields;
        }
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
    public long stream() {
        return stream;
    }

    /** The features as the user named them; null for an array. */
    public @Nullable Fields fields() {
        return fields;
    }

    /** Any earlier labels, then any intercept, then the features. Do not change them. */
    public double[] features() {
        return features;
    }

    /** The squared norm of {@link #features()}. */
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
