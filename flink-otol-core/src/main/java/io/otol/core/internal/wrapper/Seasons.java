package io.otol.core.internal.wrapper;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.season.Effects;
import io.otol.core.internal.season.Rhythm;
import io.otol.core.internal.season.Usual;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Domains;
import io.otol.core.part.Loss;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lets its base see what the key's {@link Rhythm} expects at the event's time. The blend of its forecasts becomes the
 * point that the base predicts from, and the forecasts' differences from it become inputs. Those fade when the event lies
 * further ahead than the base is used to. Until an event has a time, the base runs as if this stage were not there.
 */
public final class Seasons implements Stage {
    private static final double CLIP = 8;

    /** A count of 0 has no logarithm. */
    private static final double SMALLEST_COUNT = 0.1;

    private static final double GAIN = 2;
    private static final double MIXED = 1;
    private static final double FARBASE = 0;
    private static final long MASK = Long.parseLong(
            new StringBuilder("1111_11111_11111_11111_11111".replace("_", ""))
                    .reverse()
                    .toString(),
            2);

    /** Floats cannot tell labels apart that lie so many deviations from their origin. */
    private static final double LOST = 1e4;

    private final Of design;
    private Stage base;

    /** Where its inputs lie among the base's; −1 while it has none. */
    private int at;

    private @Nullable Learned learned;

    /** The mixer weighs the blend alone against the base's correction of it. */
    private record Learned(Rhythm rhythm, Effects effects, Usual usual, Mixer mixer) {}

    /**
     * The design.
     *
     * @param periods those to follow; none to choose them by the key's step
     * @param overrules whether it may discount a base that does worse than the blend; if not, the score is the base's
     */
    public record Of(Plan plan, Set<Period> periods, boolean overrules, Design base) implements Design {
        /** Reads what {@link #writeConstants} wrote. */
        public static Of from(StoredDesign stored) {
            Set<Period> periods = EnumSet.noneOf(Period.class);
            for (Period period : Period.values()) {
                if (stored.constants().flag()) {
                    periods.add(period);
                }
            }
            return new Of(stored.plan(), periods, stored.constants().flag(), stored.base());
        }

        @Override
        public void writeConstants(StateWriter out) {
            for (Period period : Period.values()) {
                out.flag(periods.contains(period));
            }
            out.flag(overrules);
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new Seasons(this, base.create(), -1, null);
        }

        @Override
        public Stage read(StateReader in) {
            Stage below = base.read(in);
            int at = in.size() - 1;
            if (!in.flag()) {
                return new Seasons(this, below, at, null);
            }
            Learned learned = new Learned(Rhythm.read(periods, in), new Effects(), new Usual(), Mixer.read(in));
            learned.effects.read(in);
            learned.usual.read(in);
            return new Seasons(this, below, at, learned);
        }

        @Override
        public Memo newMemo() {
            return new Expected(this);
        }

        private int inputs() {
            return 1 + Long.bitCount(MASK & ((1L << Rhythm.size(periods)) - 1));
        }
    }

    /** Its memo. */
    public static final class Expected extends Memo {
        private static final int BLEND = 0;
        private static final int EFFECT = 1;
        private static final int DISTANCE = 2;
        private static final int FRESHNESS = 3;
        private static final int FORECASTS = 4;

        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer inputs = new Buffer();
        private final double[] forecasts;
        private final double[] scratch;
        private final double[] rivals = new double[2];

        /** In the label's own units; NaN if the rhythm had nothing to say. */
        private double blend;

        private double effect;
        private double distance;
        private double freshness;
        private double offset;
        private double widening;

        /** The base that predicted; null if the event went straight to it. */
        private @Nullable Stage timed;

        private Expected(Of design) {
            super(design);
            forecasts = new double[Rhythm.size(design.periods)];
            scratch = new double[forecasts.length];
        }

        /** How many times the usual error this prediction should expect; at least 1. */
        public double widening() {
            return widening;
        }

        @Override
        public Notes notes() {
            if (timed == null) {
                return super.notes();
            }
            double[] own = new double[FORECASTS + forecasts.length];
            own[BLEND] = blend;
            own[EFFECT] = effect;
            own[DISTANCE] = distance;
            own[FRESHNESS] = freshness;
            System.arraycopy(forecasts, 0, own, FORECASTS, forecasts.length);
            return notesWith(own);
        }

        private boolean recall(double[] own) {
            if (own.length != FORECASTS + forecasts.length) {
                return false;
            }
            blend = own[BLEND];
            effect = own[EFFECT];
            distance = own[DISTANCE];
            freshness = own[FRESHNESS];
            System.arraycopy(own, FORECASTS, forecasts, 0, forecasts.length);
            return true;
        }
    }

    private Seasons(Of design, Stage base, int at, @Nullable Learned learned) {
        this.design = design;
        this.base = base;
        this.at = at;
        this.learned = learned;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Expected memo = (Expected) blank;
        memo.widening = 1;
        if (at < 0 && input.moment() == null) {
            memo.timed = null;
            return memo.of(
                    input, base.predict(input, earlier.base(0), memo.base(0)).score());
        }
        if (!memo.recall(earlier.own())) {
            expect(input, memo);
        }
        // The wider base replaces the old one only once its event is learned.
        int size = input.features().length + design.inputs();
        Stage timed = at >= 0 ? base : base.widened(new Shape(size, input.lags(), any -> false, input.stream()));
        memo.timed = timed;
        double correction = timed.predict(innerInput(input, memo), earlier.base(0), memo.base(0))
                .score();
        if (learned == null || !overrules() || Double.isNaN(memo.blend)) {
            return memo.of(input, memo.offset + correction);
        }
        memo.rivals[0] = memo.offset;
        memo.rivals[1] = memo.offset + correction * (memo.freshness + (1 - memo.freshness) * FARBASE);
        return memo.of(input, MIXED > 0 ? learned.mixer.mix(memo.rivals) : memo.rivals[1]);
    }

    private boolean overrules() {
        return design.overrules && design.plan.scalesTarget();
    }

    private void expect(Input input, Expected memo) {
        Moment moment = input.moment();
        if (learned == null || moment == null) {
            memo.blend = Double.NaN;
            memo.effect = 0;
            memo.distance = 0;
            memo.freshness = 1;
            Arrays.fill(memo.forecasts, 0);
            return;
        }
        memo.blend = learned.rhythm.forecast(moment, memo.forecasts, memo.scratch);
        memo.effect = input.scale() * learned.effects.of(input.features());
        memo.distance = moment.distance();
        memo.freshness = learned.usual.freshness(memo.distance);
        if (memo.freshness < 1) {
            memo.widening = learned.usual.widening(learned.rhythm.error(memo.distance));
        }
    }

    private Input innerInput(Input input, Expected memo) {
        double[] features = input.features();
        int first = at < 0 ? features.length : at;
        int count = design.inputs();
        double[] inputs = spread(features, first, memo.inputs.ofLength(features.length + count));
        if (Double.isNaN(memo.blend) || input.scale() == 0) {
            memo.offset = 0;
            return memo.inner.fillFrom(input, inputs, 0);
        }
        boolean offsets = design.plan.scalesTarget();
        double blend = asScore(memo.blend, input);
        memo.offset = offsets ? asScore(memo.blend + (design.overrules ? memo.effect : 0), input) : 0;
        inputs[first] = offsets ? Vectors.clamp(memo.offset, -CLIP, CLIP) : blend;
        // Weights on the simplex can only choose among whole forecasts.
        boolean whole = design.plan.problem().domain().equals(Domains.simplex());
        for (int i = 0, next = first + 1; i < memo.forecasts.length; i++) {
            if ((MASK >> i & 1) != 0) {
                double difference = memo.freshness * (asScore(memo.forecasts[i], input) - blend);
                inputs[next++] = whole
                        ? blend + difference
                        : offsets ? Vectors.clamp(GAIN * difference, -CLIP, CLIP) : difference;
            }
        }
        return memo.inner.fillShifted(input, inputs, memo.offset, memo.freshness, offsets ? 0 : blend);
    }

    /** Copies values into a longer array, around a run of zeros that starts at the given place. */
    private static double[] spread(double[] values, int first, double[] out) {
        int end = first + out.length - values.length;
        System.arraycopy(values, 0, out, 0, first);
        Arrays.fill(out, first, end, 0);
        System.arraycopy(values, first, out, end, values.length - first);
        return out;
    }

    /** A mean of labels, where the base's scores live. For classes it stays a mean of −1 and +1. */
    private double asScore(double mean, Input input) {
        Loss loss = design.plan.loss();
        if (design.plan.classifies()) {
            return Vectors.clamp(mean, -1, 1);
        }
        return loss.dependsOnResidualOnly()
                ? (mean - input.shift()) / input.scale()
                : loss.toScore(loss.toPrediction(-1) > 0 ? Math.max(mean, SMALLEST_COUNT) : mean);
    }

    @Override
    public boolean learn(Memo blank, Label label) {
        Expected memo = (Expected) blank;
        Stage timed = memo.timed;
        if (timed == null) {
            return base.learn(memo.base(0), label);
        }
        Input input = memo.input();
        int first = at < 0 ? input.features().length : at;
        Label inner = memo.label.fillFrom(
                label, label.value() - memo.offset, label.scoreLimit(), spreadExpert(label.expert(), first));
        if (!timed.learn(memo.base(0), inner)) {
            return false;
        }
        base = timed;
        at = first;
        Moment moment = input.moment();
        if (moment != null && moment.order() != Moment.Order.STRAY && label.importance() > 0) {
            learnRhythm(memo, moment, label);
        }
        return true;
    }

    /** A given expert knows only the features, so it takes the blend back out. */
    private @Nullable Fields spreadExpert(@Nullable Fields expert, int first) {
        if (expert == null) {
            return null;
        }
        double[] weights = spread(expert.values(), first, new double[expert.values().length + design.inputs()]);
        weights[first] = design.plan.scalesTarget() ? -1 : 0;
        return Fields.of(weights);
    }

    private void learnRhythm(Expected memo, Moment moment, Label label) {
        Input input = memo.input();
        boolean scaled = design.plan.scalesTarget() && input.scale() > 0;
        // An outlier is kept as the base saw it.
        double value = scaled ? input.unscale(label.value()) : label.unscaled();
        Learned known = learned;
        if (known == null || (scaled && isLost(known.rhythm, input))) {
            known = new Learned(new Rhythm(design.periods, value), new Effects(), new Usual(), new Mixer(2));
            learned = known;
        } else if (!Double.isNaN(memo.blend)) {
            known.rhythm.score(memo.forecasts, memo.blend, memo.distance, value - memo.effect);
            if (scaled) {
                double residual = known.usual.clip(value - memo.blend - memo.effect);
                known.effects.learn(input.features(), residual / input.scale());
            }
            if (scaled && overrules()) {
                known.mixer.learn(memo.rivals, memo.score(), design.plan.loss(), label, input.round());
            }
            known.usual.add(memo.distance, value - design.plan.loss().toPrediction(input.unscale(memo.score())));
        }
        double effect = input.scale() * known.effects.of(input.features());
        known.rhythm.add(moment, value - effect, memo.forecasts, memo.scratch);
    }

    private static boolean isLost(Rhythm rhythm, Input input) {
        return Math.abs(rhythm.origin() - input.shift()) > LOST * input.scale();
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        out.count(at + 1L);
        out.flag(learned != null);
        if (learned != null) {
            learned.rhythm.write(out);
            learned.mixer.write(out);
            learned.effects.write(out);
            learned.usual.write(out);
        }
    }

    @Override
    public Stage widened(Shape shape) {
        // If every event has a time, the base has its full width from the start, as a theorem assumes.
        int first = at < 0 && design.plan.clock().needsTime() ? shape.size() : at;
        return new Seasons(design, base.widened(inner(shape, first)), first, learned);
    }

    private Shape inner(Shape shape, int first) {
        return first < 0 ? shape : shape.withInputs(first, design.inputs());
    }

    /** The weights of the features and of earlier labels, while the seasons stand at the labels' mean. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(inner(shape, at));
        if (at < 0 || below.weights().length == 0) {
            return below;
        }
        boolean overrules = learned != null && overrules();
        double share = learned != null && overrules ? learned.mixer.share(1) : 1;
        Map<Integer, Double> byLag = new TreeMap<>();
        below.byLag().forEach((lag, weight) -> byLag.put(lag, share * weight));
        // The effects are part of the point that the base predicts from, and that its earlier labels are taken from.
        double ofEffects = 1
                + share * below.weights()[at]
                - byLag.values().stream().mapToDouble(weight -> weight).sum();
        double[] weights = new double[below.weights().length - design.inputs()];
        for (int i = 0; i < weights.length; i++) {
            weights[i] = share * below.weights()[i < at ? i : i + design.inputs()]
                    + (learned != null && overrules ? ofEffects * learned.effects.weight(i) : 0);
        }
        return new Explanation(weights, share * below.intercept(), weights, weights, byLag, List.of());
    }

    @Override
    public Stage lead() {
        return base.lead();
    }
}
