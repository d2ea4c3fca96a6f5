package io.otol.core.internal.safety;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.ensemble.MlPoly;
import io.otol.core.internal.paper.Bounded;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.paper.Tempered;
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
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives its base a regret bound. It mixes the base by {@link MlPoly} with a guarantor, which is D-OGD with its theorem's
 * steps, so its D-Regret is at most the guarantor's plus the mix's regret. Once an assumption has broken there is nothing
 * left to guarantee, and the base predicts alone.
 */
public final class RegretGuarantee extends Wrapper implements Bounded {
    private final Of design;
    private final LabelRange range = new LabelRange();
    private Stage guarantor;
    private MlPoly mix = new MlPoly();

    /** What the guarantor's own D-Regret leaves out: the cost of clipping it, and of labels that its domain cannot reach. */
    private double slack;

    private boolean refused;

    /**
     * @param config the guarantor's
     */
    public record Of(Config config, Tempered.Of algorithm, Design base) implements Design.Around {

        /** It has a config of its own, so it is not listed among the bases. */
        private Design guarantor() {
            return new Scaler.Of(config, new RegretMeter.Of(config, algorithm, List.of()));
        }

        @Override
        public Stage create() {
            return new RegretGuarantee(this);
        }

        @Override
        public Memo newMemo() {
            return new GuaranteeMemo(this);
        }
    }

    private static final class GuaranteeMemo extends Memo {
        private final Memo guarantor;
        private final Findings.Regret overAll = regret();
        private final Findings.Regret overDomain;
        private double clipped;

        GuaranteeMemo(Of design) {
            super(design);
            guarantor = design.guarantor().newMemo();
            overDomain = guarantor.regret();
        }
    }

    private RegretGuarantee(Of design) {
        super(design.base.create());
        this.design = design;
        guarantor = design.guarantor().create();
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        GuaranteeMemo memo = (GuaranteeMemo) blank;
        double score = base.predict(input, earlier.base(0), memo.base(0)).score();
        if (brokenAssumption() != null) {
            return memo.of(input, score);
        }
        double other = guarantor.predict(input, Notes.NONE, memo.guarantor).score();
        memo.clipped = range.clip(design.config.loss(), other);
        return memo.of(input, score + mix.share() * (memo.clipped - score));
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
        refused = !guarantor.learn(memo.guarantor, label);
        Loss loss = design.config.loss();
        double importance = label.importance();
        double slope = importance * loss.slope(memo.score(), label.value());
        mix.add(slope * (memo.score() - memo.base(0).score()), slope * (memo.score() - memo.clipped));
        slack += memo.overAll.regret(importance * loss.value(memo.clipped, label.value()))
                - memo.overDomain.regret(importance * loss.value(memo.guarantor.score(), label.value()));
        range.add(label.value());
        return true;
    }

    private Bounded theorem() {
        return (Bounded) guarantor.lead();
    }

    @Override
    public double regretBound(long rounds) {
        return refused ? Double.NaN : theorem().regretBound(rounds) + Math.max(0, slack) + mix.bound();
    }

    @Override
    public @Nullable String brokenAssumption() {
        return refused ? "an update of D-OGD would have diverged" : theorem().brokenAssumption();
    }

    @Override
    public ExpertPath path() {
        return theorem().path();
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        guarantor.transfer(state);
        range.transfer(state);
        mix.transfer(state);
        slack = state.number(slack);
        refused = state.flag(refused);
    }

    @Override
    public Stage widened(Shape shape) {
        RegretGuarantee wider = around(base.widened(shape));
        wider.guarantor = guarantor.widened(shape);
        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        double share = brokenAssumption() == null ? mix.share() : 0;
        return share == 0 || below.weights.length == 0
                ? below
                : below.times(1 - share, 0).plus(guarantor.explain(shape).times(share, 0));
    }

    /** A new key's D-Regret starts from 0, so it cannot draw on the mix's earlier gains. */
    @Override
    public Stage asPrior() {
        mix = new MlPoly();
        slack = 0;
        guarantor = guarantor.asPrior();
        return super.asPrior();
    }

    @Override
    public Stage lead() {
        return this;
    }
}
