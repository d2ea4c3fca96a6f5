package io.otol.core.internal.outcome;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a key's forecasts did without plans, and with them. A file has its plans at its end, so it is not known on the way which of the two
 * describes the forecast that will be written.
 */
public final class Backtests {

    private final BacktestScores unplanned = new BacktestScores();

    /** Null while it is the same. */
    private @Nullable BacktestScores planned;

    private boolean hasPlans;

    public void notePlans() {
        hasPlans = true;
    }

    /** Those that describe the key's forecasts: the planned ones while it has plans. */
    public BacktestScores chosen() {
        return hasPlans && planned != null ? planned : unplanned;
    }

    /** Takes in the forecasts that one label was compared with. */
    public void add(List<BacktestScores.Check> checks) {
        for (BacktestScores.Check check : checks) {
            if (check.kind() != Planning.EITHER) {
                split();
            }
            if (check.kind() != Planning.PLANNED) {
                unplanned.add(check);
            }
            if (check.kind() != Planning.UNPLANNED && planned != null) {
                planned.add(check);
            }
        }
    }

    private BacktestScores split() {
        planned = planned == null ? new BacktestScores().merge(unplanned) : planned;
        return planned;
    }

    /** Takes in all that another has seen, which stays as it is. Returns itself. */
    public Backtests merge(Backtests more) {
        if (planned != null || more.planned != null) {
            split().merge(requireNonNullElse(more.planned, more.unplanned));
        }
        unplanned.merge(more.unplanned);
        hasPlans |= more.hasPlans;
        return this;
    }

    public void transfer(StateStream state) {
        unplanned.transfer(state);
        planned = state.optional(planned, BacktestScores::new);
        hasPlans = state.flag(hasPlans);
    }
}
