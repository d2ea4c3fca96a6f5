package io.otol.core.internal.safety;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.ensemble.MlPoly;
import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.paper.Bounded;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Loss;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives its base a regret bound. It mixes the base by {@link MlPoly} with a guarantor, which is D-OGD with its theorem's
 * steps, so its D-Regret is at most the guarantor's plus the mix's regret. Once an assumption has broken there is nothing
 * left to guarantee, and the base predicts alone.
 */
public final class RegretGuarantee implements Stage, Bounded {
    private final Of design;
    private final Stage base;
    private final Stage guarantor;
    private final Learned learned;

    /**
     * @param config the guarantor's
     */
    public record Of(Config config, ChosenAlgorithm algorithm, Design base) implements Design {

        /** It has a config of its own, so it is not listed among the bases. */
        private Design guarantor() {
            return new Scaler.Of(config, new RegretMeter.Of(config, algorithm, List.of()));
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new RegretGuarantee(
                    this, base.create(), guarantor().create(), new Learned(new LabelRange(), new MlPoly()));
        }

        @Override
        public Stage read(StateReader in) {
            Stage below = base.read(in);
            Stage beside = guarantor().read(in);
            Learned learned = new Learned(LabelRange.read(in), MlPoly.read(in));
            learned.slack = in.number();
            learned.refused = in.flag();

            return new RegretGuarantee(this, below, beside, learned);
        }

        @Override
        public Memo newMemo() {
            return new GuaranteeMemo(this);
        }
    }

    private static final class Learned {
        final LabelRange range;
        final MlPoly mix;

        /** What the guarantor's own D-Regret leaves out: the cost of clipping it, and of labels that its domain cannot reach. */
        double slack;

        boolean refused;

        Learned(LabelRange range, MlPoly mix) {
            this.range = range;
            this.mix = mix;
        }
    }

    private static final class GuaranteeMemo extends Memo {
        private final Memo guarantor;
        private final Findings.Regret overAll = findings().requireRegret();
        private final Findings.Regret overDomain;
        private double clipped;

        GuaranteeMemo(Of design) {
            super(design);
            guarantor = design.guarantor().newMemo();
            overDomain = guarantor.findings().requireRegret();
        }
    }

    private RegretGuarantee(Of design, Stage base, Stage guarantor, Learned learned) {
        this.design = design;
        this.base = base;
        this.guarantor = guarantor;
        this.learned = learned;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        GuaranteeMemo memo = (GuaranteeMemo) blank;
        double score = base.predict(input, earlier.base(0), memo.base(0)).score();
        if (brokenAssumption() != null) {
            return memo.of(input, score);
        }
        double other = guarantor.predict(input, Notes.NONE, memo.guarantor).score();
        memo.clipped = learned.range.clip(design.config.loss(), other);
        return memo.of(input, score + learned.mix.share() * (memo.clipped - score));
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        GuaranteeMemo memo = (GuaranteeMemo) predicted;
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        if (brokenAssumption() != null) {
            return true;
        }
        learned.refused = !guarantor.learn(memo.guarantor, label);
        Loss loss = design.config.loss();
        double importance = label.importance();
        double slope = importance * loss.slope(memo.score(), label.value());
        learned.mix.add(slope * (memo.score() - memo.base(0).score()), slope * (memo.score() - memo.clipped));
        learned.slack += memo.overAll.regret(importance * loss.value(memo.clipped, label.value()))
                - memo.overDomain.regret(importance * loss.value(memo.guarantor.score(), label.value()));
        learned.range.add(label.value());
        return true;
    }

    private Bounded theorem() {
        return (Bounded) guarantor.lead();
    }

    @Override
    public double regretBound(long rounds) {
        return learned.refused
                ? Double.NaN
                : theorem().regretBound(rounds) + Math.max(0, learned.slack) + learned.mix.bound();
    }

    @Override
    public @Nullable String brokenAssumption() {
        return learned.refused
                ? "an update of D-OGD would have diverged"
                : theorem().brokenAssumption();
    }

    @Override
    public ExpertPath path() {
        return theorem().path();
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        guarantor.write(out);
        learned.range.write(out);
        learned.mix.write(out);
        out.number(learned.slack);
        out.flag(learned.refused);
    }

    @Override
    public Stage widened(Shape shape) {
        return new RegretGuarantee(design, base.widened(shape), guarantor.widened(shape), learned);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        double share = brokenAssumption() == null ? learned.mix.share() : 0;
        return share == 0 || below.weights().length == 0
                ? below
                : below.times(1 - share, 0).plus(guarantor.explain(shape).times(share, 0));
    }

    /** A new key's D-Regret starts from 0, so it cannot draw on the mix's earlier gains. */
    @Override
    public Stage asPrior() {
        Learned anew = new Learned(learned.range, new MlPoly());
        anew.refused = learned.refused;
        return new RegretGuarantee(design, base.asPrior(), guarantor.asPrior(), anew);
    }
}
