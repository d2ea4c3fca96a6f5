package io.otol.core.internal.pipeline;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** All the room that one event needs on its way through one pipeline. It serves any key, one event at a time. */
public final class PipelineScratch implements AutoCloseable {

    final Input input = new Input();
    final Label label = new Label();
    final Memo memo;

    private final Findings.@Nullable Seasonal seasons;
    private final Findings.@Nullable Classes classes;
    private final Findings.@Nullable Conversion conversion;
    private final Findings.@Nullable Sign sign;
    private final Findings.Regret regret;

    private final AtomicBoolean taken = new AtomicBoolean();

    PipelineScratch(Design root) {
        memo = root.newMemo();
        regret = memo.regret();
        seasons = memo.find(Findings.Seasonal.class);
        classes = memo.find(Findings.Classes.class);
        conversion = memo.find(Findings.Conversion.class);
        sign = memo.find(Findings.Sign.class);
    }

    public Findings.Regret regret() {
        return regret;
    }

    /** The plain OGD's score for the last event, in the label's own units. */
    public double shadowScore() {
        return conversion == null ? regret.shadowScore(0) : conversion.toKeyUnits(regret.shadowScore(0));
    }

    /** What was said of each class for the last event; null unless the pipeline has classes. */
    public @Nullable ClassProbabilities classProbabilities() {
        return classes == null ? null : classes.probabilities();
    }

    /** That of the last event. */
    public @Nullable Moment moment() {
        return input.moment();
    }

    /** How many times the usual error the last event's prediction should expect. */
    public double widening() {
        return seasons == null ? 1 : seasons.widening();
    }

    /** Whether the last event's prediction was kept from being negative, if need be. */
    public boolean isNotNegative() {
        return sign != null && sign.isNonNegative();
    }

    /** The last event's features, in the order of the weights and in the user's units. Do not change them. */
    public double[] placedFeatures() {
        return memo.base(0).input().features();
    }

    /** The field that one of those belongs to. */
    public String fieldOf(int slot) {
        FeatureIndex index = memo.base(0).input().index();
        return index == null ? "x[" + slot + "]" : index.slots().get(slot).field();
    }

    boolean take() {
        return taken.compareAndSet(false, true);
    }

    @Override
    public void close() {
        taken.setRelease(false);
    }
}
