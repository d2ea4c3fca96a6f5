package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;
import java.util.Arrays;
import java.util.List;

/**
 * Turns a mean into what another loss of the residual wants, such as a quantile. All its bases learn by squared loss.
 * The first learns the label. The others learn a correction, from pseudo-labels chosen so that their step is Newton's for the
 * real loss. ML-Poly mixes the corrections, and a last offset keeps the loss's mean slope at 0.
 */
public final class LossAdapter extends Wrapper {
    /** The running figures average over about so many events. */
    private static final double MEMORY = 200;

    /** In typical residuals. Small, since the offset only removes a bias that the correctors leave. */
    private static final double OFFSET_STEP = 0.005;

    /** A residual counts up to this many typical ones, and the mean as an input up to this many deviations. */
    private static final double RESIDUAL_CLIP = 20;

    /** A pseudo-label gives only a step's direction, and a filter that took it for exact would diverge. */
    private static final double MAX_IMPORTANCE = 1000;

    // Positions in the running figures.
    private static final int RESIDUAL = 0;
    private static final int SLOPE = 1;
    private static final int SQUARED_SLOPE = 2;
    private static final int OFFSET = 3;
    private static final int FIGURES = 4;

    private final Of design;
    private Stage[] correctors;
    private final EnsembleWeights mix;
    private final double[] figures = new double[FIGURES];

    /**
     * @param bases the one that learns the mean, and then the correctors. They get that mean as their first input
     */
    public record Of(Loss loss, List<Design> bases) implements Design {

        @Override
        public Stage create() {
            return new LossAdapter(this);
        }

        @Override
        public Memo newMemo() {
            return new AdapterMemo(this);
        }
    }

    private static final class AdapterMemo extends Memo {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer inputs = new Buffer();

        /** The mean, and the mean with each correction. */
        private final double[] scores;

        AdapterMemo(Of design) {
            super(design);
            scores = new double[design.bases.size()];
        }
    }

    private LossAdapter(Of design) {
        super(design.bases.get(0).create());
        this.design = design;
        correctors = design.bases.stream().skip(1).map(Design::create).toArray(Stage[]::new);
        mix = new EnsembleWeights(design.bases.size());
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        AdapterMemo memo = (AdapterMemo) blank;
        double mean = base.predict(input, earlier.base(0), memo.base(0)).score();
        double[] inputs = memo.inputs.ofLength(1 + input.features().length);
        Vectors.copyToEnd(input.features(), inputs);
        inputs[0] = Vectors.clamp(mean, -RESIDUAL_CLIP, RESIDUAL_CLIP);
        Input inner = memo.inner.fillFrom(input, inputs, 1);
        memo.scores[0] = mean;
        for (int i = 1; i <= correctors.length; i++) {
            memo.scores[i] = mean
                    + correctors[i - 1]
                            .predict(inner, earlier.base(i), memo.base(i))
                            .score();
        }
        return memo.of(input, mix.mix(memo.scores) + offset());
    }

    private double offset() {
        return figures[OFFSET] * figures[RESIDUAL];
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        AdapterMemo adapted = (AdapterMemo) memo;
        Input input = memo.input();
        if (input.scale() == 0) {
            return true;
        }
        mix.learnInOwnUnits(adapted.scores, mix.mix(adapted.scores), design.loss, input, label);
        double slope = slope(memo.score(), input, label);
        observe(Math.min(Limits.DEVIATIONS, Math.abs(label.value() - adapted.scores[0])), slope, input.round());
        if (figures[SQUARED_SLOPE] == 0) {
            return true;
        }
        // The mean size of a Newton step, about right for any bell-shaped noise, in typical residuals.
        double stride = Math.PI / 2 * figures[SLOPE] * figures[SLOPE] / figures[SQUARED_SLOPE];
        for (int i = 1; i <= correctors.length; i++) {
            // The slope's size goes into the importance, so that no corrector takes a steep one for an outlier.
            double own = slope(adapted.scores[i], input, label);
            double wanted = memo.base(i).score() - Math.signum(own) * stride * figures[RESIDUAL];
            correctors[i - 1].learn(memo.base(i), adapted.label.fill(wanted, weigh(own, label), label.isLate(), null));
        }
        figures[OFFSET] -= OFFSET_STEP * Math.signum(slope) * Math.min(RESIDUAL_CLIP, weigh(slope, label));
        return true;
    }

    private double weigh(double slope, Label label) {
        return Math.min(MAX_IMPORTANCE, label.importance() * Math.abs(slope) / figures[SLOPE]);
    }

    private double slope(double score, Input input, Label label) {
        return design.loss.slope(input.unscale(score), input.unscale(label.value()));
    }

    private void observe(double residual, double slope, long round) {
        double rate = 1 / Math.min(MEMORY, (double) round);
        double typical = figures[RESIDUAL];
        figures[RESIDUAL] = typical == 0
                ? residual
                : Math.max(1e-6, typical + rate * (Math.min(residual, RESIDUAL_CLIP * typical) - typical));
        if (Math.abs(slope) > 1e-100) {
            double slopeRate = figures[SLOPE] == 0 ? 1 : rate;
            figures[SLOPE] = Ewma.next(figures[SLOPE], Math.abs(slope), slopeRate);
            figures[SQUARED_SLOPE] = Ewma.next(figures[SQUARED_SLOPE], slope * slope, slopeRate);
        }
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        Arrays.stream(correctors).forEachOrdered(state::part);
        mix.transfer(state);
        state.numbers(figures, 0, FIGURES);
    }

    @Override
    public Stage widened(Shape shape) {
        LossAdapter wider = around(base.widened(shape));
        wider.correctors = Arrays.stream(correctors)
                .map(corrector -> corrector.widened(shape.withLags(1)))
                .toArray(Stage[]::new);
        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation mean = base.explain(shape);
        double[] correction = new double[1 + mean.weights.length];
        for (int i = 1; i <= correctors.length; i++) {
            double[] weights = correctors[i - 1].explain(shape.withLags(1)).weights;
            if (weights.length == correction.length) {
                Vectors.add(mix.share(i), weights, correction);
            }
        }
        mean.times(1 + correction[0], offset())
                .plus(new Explanation().linear(Arrays.copyOfRange(correction, 1, correction.length)));
        return mean.linear(mean.weights);
    }
}
