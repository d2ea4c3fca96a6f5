package io.otol.core.internal.paper;

import io.otol.core.part.StepSchedule;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A step size for a round: a schedule, times a unit that may depend on the event. */
public final class StepSize {
    private final StepSchedule schedule;
    private final @Nullable IntToDoubleFunction unitBySize;
    private final double fittedShare;

    private StepSize(StepSchedule schedule, @Nullable IntToDoubleFunction unitBySize, double fittedShare) {
        this.schedule = schedule;
        this.unitBySize = unitBySize;
        this.fittedShare = fittedShare;
    }

    public static StepSize given(StepSchedule schedule) {
        return new StepSize(schedule, null, Double.NaN);
    }

    /** For the theorems, whose constants depend on the number of weights. */
    static StepSize bySize(StepSchedule schedule, IntToDoubleFunction unit) {
        return new StepSize(schedule, unit, Double.NaN);
    }

    /** A share of the step that would fit the event exactly. No importance makes it overshoot. */
    public static StepSize fitted(double share) {
        return new StepSize(StepSchedule.constant(share), null, share);
    }

    double at(RoundLoss round) {
        if (!Double.isNaN(fittedShare)) {
            return fittedShare / round.stiffness(fittedShare);
        }
        return at(round.round(), round.size());
    }

    double at(long round, int size) {
        return schedule.at(round) * (unitBySize == null ? 1 : unitBySize.applyAsDouble(size));
    }
}
