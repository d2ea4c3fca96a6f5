package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.engine.Engine;
import io.otol.core.internal.engine.Tally;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.rule.Round;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One key's learner with all that a stream needs: features by name, intervals, late labels and metrics. Classification
 * labels are −1 and +1. An event that cannot be used throws {@link RefusedException} and changes nothing. Not safe for
 * several threads.
 */
public final class Model {
    private final LearnerSpec spec;
    private final String key;
    private final Engine engine;
    private final Scorecard scorecard;

    /** Null while nothing is learned, and for arrays. */
    private @Nullable FeatureIndex index;

    /** An event's values in the order of the weights, and the index that has a place for each. */
    private record Placed(double[] values, @Nullable FeatureIndex index) implements IntPredicate {
        @Override
        public boolean test(int feature) {
            return index != null && index.slots().get(feature).isIndicator();
        }
    }

    Model(LearnerSpec spec, String key) {
        this(spec, key, Engine.create(spec.blueprint(), key, true), null, new Scorecard());
    }

    private Model(LearnerSpec spec, String key, Engine engine, @Nullable FeatureIndex index, Scorecard scorecard) {
        this.spec = spec;
        this.key = key;
        this.engine = engine;
        this.index = index;
        this.scorecard = scorecard;
    }

    /** Changes nothing. */
    public Forecast predict(Example example) {
        Round round = Round.acquire();
        try {
            Placed placed = place(example, round);
            Tally tally = new Tally();
            engine.predict(placed.values, placed, round, tally);
            return scorecard.forecast(spec.loss(), engine.rounds() + 1, tally);
        } finally {
            round.release();
        }
    }

    /** Predicts, and then learns. */
    public Outcome learn(Example example, double label) {
        return learn(example, label, null);
    }

    /** Learns a label that came late, and charges loss and regret to the forecast that was made, if one is given. */
    public Outcome learn(Example example, double label, @Nullable Forecast made) {
        Round round = Round.acquire();
        try {
            Placed placed = place(example, round);
            Features expert = example.expert();
            double[] given = expert == null ? null : GivenExpert.from(expert, placed.index, placed.values.length);
            Tally tally = new Tally();
            // If nothing was learned in between, the label is as good as prompt.
            boolean late = made != null && made.t() != engine.rounds() + 1;
            if (made != null && late) {
                tally.score = made.score;
                tally.shadowScore = made.shadowScore;
                tally.memo = made.memo;
            }
            engine.learn(placed.values, placed, label, example.importance(), given, round, tally, late);
            index = placed.index;
            Forecast forecast = made != null ? made : scorecard.forecast(spec.loss(), engine.rounds(), tally);
            return scorecard.record(spec.blueprint(), example, label, forecast, tally, engine.rounds());
        } finally {
            round.release();
        }
    }

    private Placed place(Example example, Round round) {
        check("the mean", example.mean());
        check("the baseline", example.baseline());
        Features features = example.features();
        String[] names = features.names;
        if (engine.rounds() > 0 && (names == null) != (index == null)) {
            throw new RefusedException(
                    names == null
                            ? "x is an array, and this model has learned from named features"
                            : "the features have names, and this model has learned from an array x");
        }
        if (names == null) {
            engine.checkLength(features.values);
            return new Placed(features.values, null);
        }
        if (features.categories != null && spec.blueprint().recipe().blendsForecasters()) {
            throw new RefusedException(
                    "forecasts must be numbers, and this event has text: name the forecasters with --features");
        }
        int cap = spec.blueprint().maxFeatures();
        FeatureIndex known = index == null ? FeatureIndex.EMPTY : index;
        while (true) {
            double[] values = round.scratch(Round.Scratch.INPUT, known.slots().size());
            if (known.place(names, features.values, features.categories, features.sparse, cap, values)) {
                return new Placed(values, known);
            }
            known = known.including(names, features.values, features.categories, features.sparse, cap);
        }
    }

    private static void check(String what, double value) {
        if (Math.abs(value) > Limits.VALUE) {
            throw new RefusedException(Limits.describeUnusable(what, value));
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

    public Metrics metrics() {
        return scorecard.metrics(spec.task(), engine);
    }

    public Weights weights() {
        double[] user = engine.userWeights();
        double[] held = engine.rule().weights();
        Map<String, Double> byName = new LinkedHashMap<>();
        Map<String, Double> effects = new LinkedHashMap<>();
        for (int feature = 0; feature < user.length - 1; feature++) {
            String name = index == null
                    ? "x[" + feature + "]"
                    : index.slots().get(feature).name();
            byName.merge(name, user[feature + 1], Double::sum);
            effects.merge(name, engine.effect(held[feature + spec.blueprint().offset()]), Double::sum);
        }
        return new Weights(
                user.length == 0 ? 0 : user[0], byName, effects, engine.rule().lagWeights());
    }

    /** The whole state. The codec is needed only for a {@link CustomLearner}. */
    public byte[] toBytes(@Nullable ObjectCodec codec) {
        StateWriter out = new StateWriter(codec);
        engine.write(out);
        out.flag(index != null);
        if (index != null) {
            index.write(out);
        }
        scorecard.write(out);
        return out.toBytes();
    }

    /** @throws IllegalArgumentException if the bytes are damaged or the spec's {@link LearnerSpec#structure()} differs */
    public static Model fromBytes(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        StateReader in = new StateReader(bytes, codec);
        Model model = new Model(
                spec,
                key,
                Engine.read(spec.blueprint(), key, in),
                in.flag() ? FeatureIndex.read(in) : null,
                Scorecard.read(in));
        in.finish();
        return model;
    }

    /** Like {@link #fromBytes}, for a new key that starts from another's weights: its metrics start from nothing. */
    public static Model fromPrior(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        Model prior = fromBytes(spec, key, bytes, codec);
        prior.engine.forgetRegret();
        return new Model(spec, key, prior.engine, prior.index, new Scorecard());
    }
}
