package io.otol.core.internal.engine;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.rule.LeastLoss;
import io.otol.core.internal.rule.Recipe;
import io.otol.core.internal.rule.Round;
import io.otol.core.internal.rule.TemperedRule;
import io.otol.core.internal.rule.UpdateRule;
import io.otol.core.part.RefusedException;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One key's learner: it checks an event, scales it, runs the rule, and keeps the D-Regret. */
public final class Engine {

    private final Blueprint blueprint;
    private final long stream;
    private Parts parts;
    private long rounds;
    private double regret;

    /** All that depends on the number of features. New ones replace the old only once their event is learned. */
    private record Parts(
            int width,
            Scaling scaling,
            UpdateRule rule,
            @Nullable TemperedRule shadow) {}

    private Engine(Blueprint blueprint, String key, Parts parts) {
        this.blueprint = blueprint;
        this.stream = Hashing.mix(blueprint.seed()) ^ Hashing.of(key);
        this.parts = parts;
    }

    public static Engine create(Blueprint blueprint, String key, boolean withShadow) {
        TemperedRule shadow = withShadow ? TemperedRule.empty(blueprint.shadow()) : null;
        return new Engine(blueprint, key, new Parts(-1, Scaling.empty(blueprint), blueprint.newRule(), shadow));
    }

    /** Refuses an array that is not as long as the first one learned. */
    public void checkLength(double[] values) {
        if (values.length != parts.width && parts.width >= 0) {
            throw new RefusedException(
                    "x has " + values.length + " values, and this model has learned from " + parts.width);
        }
    }

    private Parts partsFor(int width, @Nullable IntPredicate isIndicator) {
        Parts now = parts;
        if (width == now.width) {
            return now;
        }
        int size = width + blueprint.offset();
        if (size == 0) {
            throw new RefusedException("the event has no features, and the model has no intercept");
        }
        if (width > blueprint.widest()) {
            throw new RefusedException(
                    "the event has " + width + " features, and these settings allow " + blueprint.widest());
        }
        return new Parts(
                width,
                now.scaling.widened(width, isIndicator == null ? feature -> false : isIndicator),
                now.rule.widened(size, stream),
                now.shadow == null ? null : now.shadow.widened(size, stream));
    }

    /** Returns the score in the user's units, and fills in the tally's scores and memo. Nothing changes. */
    public double predict(double[] values, @Nullable IntPredicate isIndicator, Round round, @Nullable Tally tally) {
        Parts now = partsFor(values.length, isIndicator);
        open(round, null);
        now.scaling.prepare(values, round);
        double score = toUser(now.rule.predict(round), round);
        if (tally != null) {
            tally.score = score;
            tally.memo = now.rule.memo(round);
            tally.shadowScore = now.shadow == null ? score : toUser(now.shadow.predict(round), round);
        }
        return score;
    }

    /**
     * Predicts and then learns, and returns the score that the loss was charged to.
     *
     * @param expert an intercept and a weight for each feature, in the user's units
     * @param late whether the tally holds an earlier prediction of this event, to be charged in place of a new one
     */
    public double learn(
            double[] values,
            @Nullable IntPredicate isIndicator,
            double label,
            double importance,
            double @Nullable [] expert,
            Round round,
            @Nullable Tally tally,
            boolean late) {
        check(label, importance);
        Parts now = partsFor(values.length, isIndicator);
        open(round, late && tally != null ? tally.memo : null);
        boolean calm = now.scaling.prepare(values, round);
        now.scaling.prepareLabel(label, round);
        round.importance = importance;
        round.givenExpert = expert == null ? null : now.scaling.fromUserUnits(expert, round);

        double ruleScore = now.rule.predict(round);
        double score = late && tally != null ? tally.score : toUser(ruleScore, round);
        double loss = blueprint.loss().value(score, label);
        if (!Double.isFinite(loss * importance)) {
            throw new RefusedException(
                    "the loss is " + loss + " for the prediction " + score + " and the label " + label);
        }
        double charged = importance * loss + penalty(now.rule);
        if (!now.rule.learn(round, ruleScore)) {
            throw new RefusedException(
                    "the update diverges: lower --step or --construct-step, bound the weights with --radius, or use --scale standard with the default steps");
        }
        double least = leastLoss(now.rule, round);
        double share = regretShare(charged, least);
        if (tally != null) {
            tally.score = score;
            tally.loss = loss;
            tally.regret = share;
            followWithShadow(requireNonNull(now.shadow), round, tally, late, least);
        }
        now.scaling.observe(values, calm, round);
        regret += share;
        rounds++;
        if (now.width != parts.width) {
            parts = now;
        }
        return score;
    }

    private void followWithShadow(TemperedRule shadow, Round round, Tally tally, boolean late, double least) {
        double shadowScore = shadow.predict(round);
        if (!late) {
            tally.shadowScore = toUser(shadowScore, round);
        }
        tally.shadowLoss = blueprint.loss().value(tally.shadowScore, round.userLabel);
        double charged = round.importance * tally.shadowLoss + penalty(shadow);
        tally.shadowRegret = regretShare(charged, least);
        // A shadow that would diverge skips the event: only the real learner may refuse one.
        shadow.learn(round, shadowScore);
    }

    /** A blend can beat its best forecaster. Otherwise only rounding, or a scale that has since moved, could. */
    private double regretShare(double loss, double least) {
        return loss > least || blueprint.recipe().blendsForecasters() ? loss - least : 0;
    }

    private void check(double label, double importance) {
        if (!Limits.usable(label)) {
            throw new RefusedException(Limits.describeUnusable("the label", label));
        }
        blueprint.loss().checkLabel(label);
        if (!(importance >= 0 && importance <= Limits.IMPORTANCE)) {
            throw new RefusedException("the importance weight must be from 0 to 1e12, not " + importance);
        }
    }

    private void open(Round round, double @Nullable [] memo) {
        round.number = rounds + 1;
        round.stream = stream;
        round.memo = memo;
    }

    private static double toUser(double score, Round round) {
        return round.shift + round.scale * score;
    }

    private double penalty(UpdateRule rule) {
        return blueprint.countsPenalty() && rule instanceof TemperedRule tempered ? tempered.penalty() : 0;
    }

    private double leastLoss(UpdateRule rule, Round round) {
        if (blueprint.recipe().hidden() > 0 && rule instanceof TemperedRule tempered) {
            double expertScore = tempered.expertScore(round);
            if (!Double.isNaN(expertScore)) {
                return round.importance * blueprint.loss().value(toUser(expertScore, round), round.userLabel);
            }
        }
        return LeastLoss.of(blueprint.recipe(), round, blueprint.countsPenalty());
    }

    /** What D-Regret is measured against: exact, forecaster, oracle or upper-bound. */
    public String regretKind() {
        Recipe recipe = blueprint.recipe();
        if (recipe.blendsForecasters()) {
            return "forecaster";
        }
        if (recipe.hidden() > 0) {
            return recipe.trust() == Recipe.Trust.NONE ? "upper-bound" : "oracle";
        }
        return blueprint.countsPenalty() && Double.isNaN(recipe.domain().ballRadius()) ? "upper-bound" : "exact";
    }

    public long rounds() {
        return rounds;
    }

    public double regret() {
        return regret;
    }

    public UpdateRule rule() {
        return parts.rule;
    }

    /** NaN if there is no bound. */
    public double regretBound() {
        return parts.rule instanceof TemperedRule tempered ? tempered.regretBound(rounds) : Double.NaN;
    }

    public @Nullable String brokenAssumption() {
        return parts.rule instanceof TemperedRule tempered && tempered.guarantee() != null
                ? tempered.guarantee().broken()
                : null;
    }

    /** The intercept and a weight for each feature, in the user's units. Empty unless the model is linear. */
    public double[] userWeights() {
        double[] weights = parts.rule.weights();
        if (weights.length == 0 || blueprint.recipe().hidden() > 0) {
            return new double[0];
        }
        double lagWeight = 0;
        for (double weight : parts.rule.lagWeights().values()) {
            lagWeight += weight;
        }
        return parts.scaling.toUserUnits(weights, lagWeight);
    }

    public double effect(double weight) {
        return parts.scaling.effect(weight);
    }

    public void write(StateWriter out) {
        out.bits(blueprint.structure());
        out.count(rounds);
        out.number(regret);
        out.count(parts.width + 1L);
        parts.scaling.write(out);
        parts.rule.write(out);
        out.flag(parts.shadow != null);
        if (parts.shadow != null) {
            parts.shadow.write(out);
        }
    }

    public static Engine read(Blueprint blueprint, String key, StateReader in) {
        if (in.bits() != blueprint.structure()) {
            throw new IllegalArgumentException(
                    "the state was learned with another algorithm, loss, scaling, intercept or model shape");
        }
        long rounds = in.count();
        double regret = in.number();
        Parts parts = new Parts(
                (int) in.count() - 1,
                Scaling.read(blueprint, in),
                blueprint.readRule(in),
                in.flag() ? TemperedRule.read(blueprint.shadow(), in) : null);
        Engine engine = new Engine(blueprint, key, parts);
        engine.rounds = rounds;
        engine.regret = regret;
        return engine;
    }

    /** Keeps the weights, and counts D-Regret from here. */
    public void forgetRegret() {
        regret = 0;
    }
}
