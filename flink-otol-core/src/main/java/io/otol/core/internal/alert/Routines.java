package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A key's {@link Routine}s, and the departures that may turn out to be some. */
public final class Routines {
    /** A few jobs, and room for a month's other departures. */
    private static final int KEPT = 10;

    private final List<Routine> all = new ArrayList<>(0);

    /** What becomes of a label. */
    public enum Verdict {
        /** No routine accounts for it. */
        UNEXPLAINED,
        /** One does, and the model can learn that as a season. */
        SEASONAL,
        /** One does, which would only mislead the model. */
        OUT_OF_SEASON
    }

    private static boolean isOnTheClock(Moment moment) {
        return moment.order() == Moment.Order.LATEST && moment.cadence().isKnown();
    }

    public Verdict judge(@Nullable Moment moment, double label) {
        for (Routine routine : all) {
            if (moment != null && isOnTheClock(moment) && routine.explains(moment, label)) {
                return routine.isSeasonal(moment.cadence()) ? Verdict.SEASONAL : Verdict.OUT_OF_SEASON;
            }
        }
        return Verdict.UNEXPLAINED;
    }

    /** The label that a missing routine should have brought; NaN if none is missing. */
    public double missing(@Nullable Moment moment, double label) {
        for (Routine routine : all) {
            double due = moment != null && isOnTheClock(moment) ? routine.missing(moment, label) : Double.NaN;
            if (!Double.isNaN(due)) {
                return due;
            }
        }
        return Double.NaN;
    }

    /**
     * @param without what the label would be without a routine
     * @param miss its distance from the model's own prediction
     * @param isLarge whether it lies far from what was expected
     */
    public void observe(@Nullable Moment moment, double label, double without, double miss, boolean isLarge) {
        if (moment == null || !isOnTheClock(moment)) {
            return;
        }
        boolean isKnown = false;
        for (Routine routine : all) {
            isKnown |= routine.observe(moment, label, without, miss, isLarge);
        }
        all.removeIf(routine -> routine.isStale(moment.local()));
        if (isLarge && !isKnown && judge(moment, label) == Verdict.UNEXPLAINED) {
            all.add(new Routine(moment.local(), label, without));
            if (all.size() > KEPT) {
                all.remove(Collections.min(all, Comparator.comparingDouble(Routine::worth)));
            }
        }
    }

    /** After a lasting change of this size, forgets those whose levels it has made wrong. */
    public void outgrow(double change) {
        all.removeIf(routine -> routine.isOutgrownBy(change));
    }

    public void transfer(StateStream state) {
        state.each(all, Routine::new, state::part);
    }
}
