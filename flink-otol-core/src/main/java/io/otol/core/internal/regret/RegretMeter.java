package io.otol.core.internal.regret;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.paper.LeastLoss;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.internal.paper.Trust;
import io.otol.core.internal.safety.SafetyNet;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures what its base is compared with: each event's least possible loss, for D-Regret, and the shadows, which are
 * simple learners that run beside it. Both need the features as the base gets them, which is why this is a stage. It
 * changes no score.
 */
public final class RegretMeter extends Wrapper {
    /** Shadows but the first retire after so many events. They serve a young key, and by then the base has their like among its members. */
    private static final int YOUTH = 256;

    private final Config config;
    private Stage[] shadows;

    /**
     * @param shadows none for a bare learner. The first is the plain OGD, and any other is there for the {@link SafetyNet}
     */
    public record Of(Config config, Design base, List<Design> shadows) implements Design {

        @Override
        public List<Design> bases() {
            return Stream.concat(Stream.of(base), shadows.stream()).toList();
        }

        @Override
        public Stage create() {
            return new RegretMeter(this);
        }

        @Override
        public Memo newMemo() {
            return new Measured(this);
        }
    }

    private static final class Measured extends Memo implements Findings.Regret {
        private final LeastLoss leastLoss;
        private final boolean penalised;
        private final boolean ofNetwork;
        private final boolean mayBeNegative;
        private int shadows;
        private double least;
        private double penalty;
        private double shadowPenalty;

        private Measured(Of design) {
            super(design);
            leastLoss = new LeastLoss(design.config.problem());
            penalised = design.config.countsPenalty();
            ofNetwork = design.config.problem().hidden() > 0;
            mayBeNegative = design.config.problem().blendsForecasters();
        }

        @Override
        public int shadows() {
            return shadows;
        }

        @Override
        public double shadowScore(int position) {
            return input().unscale(position < shadows ? base(1 + position).score() : score());
        }

        @Override
        public double regret(double weightedLoss) {
            return beyondLeast(weightedLoss + penalty);
        }

        @Override
        public double shadowRegret(double weightedLoss) {
            return beyondLeast(weightedLoss + shadowPenalty);
        }

        /** A blend can beat its best forecaster. Otherwise only rounding, or a scale that has since moved, could. */
        private double beyondLeast(double loss) {
            return loss > least || mayBeNegative ? loss - least : 0;
        }
    }

    private RegretMeter(Of design) {
        super(design.base.create());
        config = design.config;
        shadows = new Stage[design.shadows.size()];
        Arrays.setAll(shadows, at -> design.shadows.get(at).create());
    }

    /** What D-Regret is measured against: exact, forecaster, oracle or upper-bound. */
    public static String regretKind(Config config) {
        Problem problem = config.problem();
        if (config.multiclass()) {
            return Double.isInfinite(problem.domain().ballRadius()) && problem.l2() == 0 ? "exact" : "upper-bound";
        }
        if (problem.blendsForecasters()) {
            return "forecaster";
        }
        if (problem.hidden() > 0) {
            return config.trust() == Trust.NONE ? "upper-bound" : "oracle";
        }
        return config.countsPenalty() && Double.isNaN(problem.domain().ballRadius()) ? "upper-bound" : "exact";
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double score = base.predict(input, earlier.base(0), blank.base(0)).score();
        for (int i = 0; i < shadows.length; i++) {
            shadows[i].predict(input, earlier.base(1 + i), blank.base(1 + i));
        }
        ((Measured) blank).shadows = shadows.length;
        return blank.of(input, score);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Measured measured = (Measured) memo;
        if (measured.penalised) {
            measured.penalty = penalty(base);
            measured.shadowPenalty = shadows.length == 0 ? 0 : penalty(shadows[0]);
        }
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        measured.least = leastLoss(measured, label);
        for (int i = 0; i < shadows.length; i++) {
            // A shadow that would diverge skips the event: only the real learner may refuse one.
            shadows[i].learn(memo.base(1 + i), label);
        }
        if (shadows.length > 1 && memo.input().round() >= YOUTH) {
            shadows = Arrays.copyOf(shadows, 1);
        }
        return true;
    }

    private static double penalty(Stage stage) {
        return stage.lead() instanceof Tempered tempered ? tempered.penalty() : 0;
    }

    private double leastLoss(Measured measured, Label label) {
        if (measured.ofNetwork && base.lead() instanceof Tempered tempered) {
            double expertScore = tempered.expertScore(measured.base(0));
            if (!Double.isNaN(expertScore)) {
                return label.importance()
                        * config.loss().value(measured.input().unscale(expertScore), label.unscaled());
            }
        }
        return measured.leastLoss.of(measured.input(), label, measured.penalised);
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        int live = state.size(shadows.length);
        StateStream.check(
                live <= shadows.length && (live == 0) == (shadows.length == 0),
                "it is a model's where a learner's is wanted, or the reverse");
        shadows = Arrays.copyOf(shadows, live);
        for (Stage shadow : shadows) {
            shadow.transfer(state);
        }
    }

    @Override
    public Stage widened(Shape shape) {
        RegretMeter wider = around(base.widened(shape));
        wider.shadows =
                Arrays.stream(shadows).map(shadow -> shadow.widened(shape)).toArray(Stage[]::new);
        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        return base.explain(shape)
                .withShadows(Arrays.stream(shadows)
                        .map(shadow -> shadow.explain(shape))
                        .toList());
    }
}
