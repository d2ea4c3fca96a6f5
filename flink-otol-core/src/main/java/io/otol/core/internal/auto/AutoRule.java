package io.otol.core.internal.auto;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.rule.ExpertPath;
import io.otol.core.internal.rule.Round;
import io.otol.core.internal.rule.TemperedRule;
import io.otol.core.internal.rule.UpdateRule;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** The learner that needs no tuning: D-OGDs of three speeds, three Kalman filters and the last label, mixed online. */
public final class AutoRule implements UpdateRule {
    private static final int LAGS = LabelHistory.INPUTS;

    /** The margin of a probability of 0.9. */
    private static final double LAST_CLASS_MARGIN = 2.2;

    private final AutoPlan plan;
    private final TemperedRule[] tempered;
    private final KalmanMember[] filters;
    private final LabelHistory history;
    private final Mixer mixer;

    private AutoRule(
            AutoPlan plan, TemperedRule[] tempered, KalmanMember[] filters, LabelHistory history, Mixer mixer) {
        this.plan = plan;
        this.tempered = tempered;
        this.filters = filters;
        this.history = history;
        this.mixer = mixer;
    }

    public static AutoRule empty(AutoPlan plan) {
        return new AutoRule(
                plan,
                plan.tempered.stream().map(TemperedRule::empty).toArray(TemperedRule[]::new),
                plan.filters.stream()
                        .map(filter -> new KalmanMember(plan, filter, 0))
                        .toArray(KalmanMember[]::new),
                new LabelHistory(),
                new Mixer(plan.members()));
    }

    @Override
    public AutoRule widened(int features, long stream) {
        return new AutoRule(
                plan,
                Arrays.stream(tempered)
                        .map(rule -> rule.widened(LAGS + features, stream))
                        .toArray(TemperedRule[]::new),
                Arrays.stream(filters)
                        .map(filter -> filter.widened(LAGS + features))
                        .toArray(KalmanMember[]::new),
                history,
                mixer);
    }

    /** Leaves the members' scores in the round's scratch, followed by the earlier labels they saw. */
    @Override
    public double predict(Round round) {
        double[] features = round.features;
        double[] inputs = round.scratch(Round.Scratch.LAGGED, LAGS + features.length);
        System.arraycopy(features, 0, inputs, LAGS, features.length);
        if (round.memo == null) {
            history.writeInputs(round, inputs);
        } else {
            // Learn from the labels that were known when the prediction was made, as the next prediction must.
            System.arraycopy(round.memo, plan.members(), inputs, 0, LAGS);
        }
        double[] scores = notes(round);
        System.arraycopy(inputs, 0, scores, plan.members(), LAGS);
        round.features = inputs;
        for (int i = 0; i < tempered.length; i++) {
            scores[i] = tempered[i].predict(round);
        }
        for (int i = 0; i < filters.length; i++) {
            scores[tempered.length + i] = filters[i].predict(round);
        }
        round.features = features;
        scores[plan.members() - 1] = lastLabelWeight() * inputs[0];
        return mixer.mix(scores);
    }

    private double lastLabelWeight() {
        return plan.classifies ? LAST_CLASS_MARGIN : 1;
    }

    private double[] notes(Round round) {
        return round.scratch(Round.Scratch.MEMO, plan.members() + LAGS);
    }

    @Override
    public double[] memo(Round round) {
        return notes(round).clone();
    }

    @Override
    public boolean learn(Round round, double score) {
        double[] features = round.features;
        double squaredLength = round.squaredLength;
        double[] scores = notes(round);
        round.features = round.scratch(Round.Scratch.LAGGED, LAGS + features.length);
        round.squaredLength = Vectors.dot(round.features, round.features);
        for (int i = 0; i < tempered.length; i++) {
            tempered[i].learn(round, scores[i]);
        }
        for (int i = 0; i < filters.length; i++) {
            filters[i].learn(round, scores[tempered.length + i]);
        }
        round.features = features;
        round.squaredLength = squaredLength;

        double[] judged = round.memo == null ? scores : round.memo;
        double mixed = mixer.mix(judged);
        mixer.learn(judged, mixed, plan.loss.slope(mixed, round.label), plan, round);
        history.add(asScore(round), round);
        return true;
    }

    /** The label where the scores live. An outlier is kept as the members saw it. */
    private double asScore(Round round) {
        if (plan.classifies || plan.loss.dependsOnResidualOnly()) {
            return round.scale > 0 ? round.shift + round.scale * round.label : round.userLabel;
        }
        // A count of 0 has no logarithm.
        double best = plan.loss.bestScore(round.label);
        return Double.isFinite(best) ? best : Math.signum(best);
    }

    private double[] mixedWeights() {
        double[] mixed = new double[tempered[0].weights().length];
        if (mixed.length == 0) {
            return new double[LAGS];
        }
        for (int i = 0; i < tempered.length; i++) {
            Vectors.add(mixer.share(i), tempered[i].weights(), mixed);
        }
        for (int i = 0; i < filters.length; i++) {
            Vectors.add(mixer.share(tempered.length + i), filters[i].weights(), mixed);
        }
        mixed[0] += mixer.share(plan.members() - 1) * lastLabelWeight();
        return mixed;
    }

    @Override
    public double[] weights() {
        double[] mixed = mixedWeights();
        return Arrays.copyOfRange(mixed, LAGS, mixed.length);
    }

    @Override
    public Map<Integer, Double> lagWeights() {
        double[] mixed = mixedWeights();
        Map<Integer, Double> weights = new TreeMap<>();
        for (int input = 0; input < LAGS; input++) {
            if (history.lag(input) > 0) {
                weights.put(history.lag(input), mixed[input]);
            }
        }
        return weights;
    }

    /** That of the tempered member with the middle speed. */
    @Override
    public ExpertPath path() {
        return tempered[tempered.length / 2].path();
    }

    @Override
    public void write(StateWriter out) {
        for (TemperedRule rule : tempered) {
            rule.write(out);
        }
        for (KalmanMember filter : filters) {
            filter.write(out);
        }
        history.write(out);
        mixer.write(out);
    }

    public static AutoRule read(AutoPlan plan, StateReader in) {
        TemperedRule[] tempered = new TemperedRule[plan.tempered.size()];
        Arrays.setAll(tempered, i -> TemperedRule.read(plan.tempered.get(i), in));
        KalmanMember[] filters = new KalmanMember[plan.filters.size()];
        Arrays.setAll(filters, i -> KalmanMember.read(plan, plan.filters.get(i), in));
        return new AutoRule(plan, tempered, filters, LabelHistory.read(in), Mixer.read(in));
    }
}
