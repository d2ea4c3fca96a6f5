package io.otol.core.internal.paper;

import io.otol.core.part.StepSchedule;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A step size for a round: a schedule, times a unit that may depend on the event. */
public final class Pace {
    private final StepSchedule schedule;
    private final @Nullable IntToDoubleFunction unitBySize;
    private final double fittedShare;

    private Pace(StepSchedule schedule, @Nullable IntToDoubleFunction unitBySize, double fittedShare) {
        this.schedule = schedule;
        this.unitBySize = unitBySize;
        this.fittedShare = fittedShare;
    }

    /** The schedule as it is. */
    public static Pace given(StepSchedule schedule) {
        return new Pace(schedule, null, Double.NaN);
    }

    /** For the theorems, whose constants depend on the number of weights. */
    static Pace bySize(StepSchedule schedule, IntToDoubleFunction unit) {
        return new Pace(schedule, unit, Double.NaN);
    }

    /** A share of the step that would fit the event exactly. No importance makes it overshoot. */
    public static Pace fitted(double share) {
        return new Pace(StepSchedule.constant(share), null, share);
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
