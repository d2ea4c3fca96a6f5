package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.engine.Engine;
import io.otol.core.internal.rule.Round;
import io.otol.core.part.ObjectCodec;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One key's learner, on arrays of a fixed length. NaN is a missing feature, and classification labels are −1 and +1. An
 * event that cannot be used throws {@link RefusedException} and changes nothing. Not safe for several threads.
 */
public final class Learner {
    private final LearnerSpec spec;
    private final String key;
    private final Engine engine;

    Learner(LearnerSpec spec, String key, Engine engine) {
        this.spec = spec;
        this.key = key;
        this.engine = engine;
    }

    /** In the target's units, or the margin for classification. */
    public double predict(double[] features) {
        engine.checkLength(features);
        Round round = Round.acquire();
        try {
            return spec.loss().toPrediction(engine.predict(features, null, round, null));
        } finally {
            round.release();
        }
    }

    /** Returns what {@link #predict} would have said just before. */
    public double learn(double[] features, double label) {
        return learn(features, label, 1);
    }

    /** The importance multiplies the event's loss. */
    public double learn(double[] features, double label, double importance) {
        return learn(features, label, importance, null);
    }

    /**
     * @param expert for {@link Experts#given()}: a weight for each feature in the user's units, after an intercept or
     *     without one
     */
    public double learn(double[] features, double label, double importance, double @Nullable [] expert) {
        engine.checkLength(features);
        double[] given = expert == null ? null : GivenExpert.fromArray(expert, features.length);
        Round round = Round.acquire();
        try {
            return spec.loss().toPrediction(engine.learn(features, null, label, importance, given, round, null, false));
        } finally {
            round.release();
        }
    }

    public LearnerSpec spec() {
        return spec;
    }

    public String key() {
        return key;
    }

    /** How many events it has learned. */
    public long rounds() {
        return engine.rounds();
    }

    /** The sum, over the events, of the loss minus the least loss that any weights in the domain would have had. */
    public double dRegret() {
        return engine.regret();
    }

    /** The theorem's bound on {@link #dRegret()}, while its assumptions hold. */
    public OptionalDouble regretBound() {
        double bound = engine.regretBound();
        return Double.isNaN(bound) ? OptionalDouble.empty() : OptionalDouble.of(bound);
    }

    /** The distance that the experts have travelled. */
    public double pathLength() {
        return engine.rule().path().length();
    }

    public double squaredPathLength() {
        return engine.rule().path().squaredLength();
    }

    /** How often Adjust reflected the candidate. */
    public long reflections() {
        return engine.rule().path().reflections();
    }

    /** The predictor as the algorithm holds it: standardised if the spec is, and with any intercept first. */
    public double[] weights() {
        return engine.rule().weights();
    }

    /** The whole state. The codec is needed only for a {@link CustomLearner}. */
    public byte[] toBytes(@Nullable ObjectCodec codec) {
        StateWriter out = new StateWriter(codec);
        engine.write(out);
        return out.toBytes();
    }

    /** @throws IllegalArgumentException if the bytes are damaged or the spec's {@link LearnerSpec#structure()} differs */
    public static Learner fromBytes(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        StateReader in = new StateReader(bytes, codec);
        Engine engine = Engine.read(spec.blueprint(), key, in);
        in.finish();
        return new Learner(spec, key, engine);
    }
}
