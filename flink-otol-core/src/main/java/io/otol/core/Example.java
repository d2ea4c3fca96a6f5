package io.otol.core;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.score.NaiveForecaster;
import io.otol.core.part.Experts;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.time.ZoneOffset;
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

    // Transient, so that Kryo state from before there were times can still be read. Set only in a new instance.
    private transient boolean timed;
    private transient long time;
    private transient int offsetSeconds;

    private Example(Features features, double importance, double mean, double baseline, @Nullable Features expert) {
        this.features = requireNonNull(features);
        this.importance = importance;
        this.mean = mean;
        this.baseline = baseline;
        this.expert = expert;
    }

    private Example at(boolean timed, long time, int offsetSeconds) {
        this.timed = timed;
        this.time = time;
        this.offsetSeconds = offsetSeconds;
        return this;
    }

    /** With an importance of 1, and nothing else. */
    public static Example of(Features features) {
        return new Example(features, 1, Double.NaN, Double.NaN, null);
    }

    /** Multiplies the event's loss. */
    public Example withImportance(double importance) {
        return new Example(features, importance, mean, baseline, expert).at(timed, time, offsetSeconds);
    }

    /** The true mean of the label given the features. With squared loss it makes D-C-Risk exact. */
    public Example withMean(double mean) {
        return new Example(features, importance, mean, baseline, expert).at(timed, time, offsetSeconds);
    }

    /** Another system's prediction, in the target's units or as a margin. D-C-Risk is then measured against it. */
    public Example withBaseline(double baseline) {
        return new Example(features, importance, mean, baseline, expert).at(timed, time, offsetSeconds);
    }

    /** Weights in the user's units, for {@link Experts#given()}. By name, {@code intercept} is the intercept. */
    public Example withExpert(@Nullable Features expert) {
        return new Example(features, importance, mean, baseline, expert).at(timed, time, offsetSeconds);
    }

    /** When it happened, for seasons and forecasts. Unless the spec has a zone, days and hours are those of UTC. */
    public Example withTime(long epochMillis) {
        return withTime(epochMillis, 0);
    }

    /**
     * When it happened, and the offset from UTC that was written in that time. The spec's zone overrides the offset.
     *
     * @throws IllegalArgumentException if the offset is beyond 18 hours
     */
    public Example withTime(long epochMillis, int offsetSeconds) {
        if (Math.abs((long) offsetSeconds) > ZoneOffset.MAX.getTotalSeconds()) {
            throw new IllegalArgumentException("an offset of " + offsetSeconds + " seconds is beyond 18 hours");
        }
        return new Example(features, importance, mean, baseline, expert).at(true, epochMillis, offsetSeconds);
    }

    /** Whether it was given a time. Kryo's default serialiser drops the time; Java's keeps it. */
    public boolean hasTime() {
        return timed;
    }

    /** In epoch milliseconds; 0 if not given. */
    public long time() {
        return time;
    }

    /** The offset from UTC that was written in its time; 0 if not given. */
    public int offsetSeconds() {
        return offsetSeconds;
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

    ExampleData data() {
        return new ExampleData(
                features.fields(),
                importance,
                mean,
                baseline,
                expert == null ? null : expert.fields(),
                timed,
                timed ? time : NaiveForecaster.NO_TIME,
                offsetSeconds);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        if (timed) {
            out.writeBoolean(true);
            out.writeLong(time);
            out.writeInt(offsetSeconds);
        }
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        // One without a time ends here, as all did in the first release.
        if (in.read() > 0) {
            at(true, in.readLong(), in.readInt());
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Example that
                && features.equals(that.features)
                && Double.compare(importance, that.importance) == 0
                && Double.compare(mean, that.mean) == 0
                && Double.compare(baseline, that.baseline) == 0
                && Objects.equals(expert, that.expert)
                && timed == that.timed
                && time == that.time
                && offsetSeconds == that.offsetSeconds;
    }

    @Override
    public int hashCode() {
        return features.hashCode() + 31 * Long.hashCode(time);
    }

    @Override
    public String toString() {
        return features.toString();
    }
}
