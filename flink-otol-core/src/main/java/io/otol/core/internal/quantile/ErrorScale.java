package io.otol.core.internal.quantile;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How much larger than usual an error is, given the prediction and the time: a learned power of the prediction's size,
 * times a factor for the hour of the day, or for daily labels the day of the week. Both follow the gradient of Laplace's
 * likelihood.
 */
public final class ErrorScale {
    private static final int HOURS = 24;
    private static final int WEEKDAYS = 7;

    /** Of the usual prediction, in labels. It is long, so that the interval's own spread can follow its drift. */
    private static final double MEMORY = 500;

    /** A prediction's size is at least this share of the usual, since errors do not vanish with it. */
    private static final double FLOOR = 0.02;

    private static final double POWER_RATE = 0.01;

    /** Keeps the power's step small where predictions vary by under a fifth, and say little about it. */
    private static final double LEAST_VARIANCE = 0.04;

    /** A slot's factor rests on about 25 labels, and at first on 4 made-up ones that agree with the other slots. */
    private static final double SLOT_RATE = 0.04;

    private static final double SLOT_PRIOR = 4;

    /** An error counts up to so many expected ones. */
    private static final double OUTLIER = 4;

    /** No factor leaves the range from the inverse of this to this. */
    private static final double WIDEST = 30;

    private float usual;
    private float variance;
    private float power;
    private float[] slots = {};

    public double factor(double prediction, @Nullable Moment moment) {
        double byLevel = power == 0 ? 1 : Math.exp(power * logRatio(prediction));
        return moment != null && slots.length > 0 && slots.length == slotCount(moment)
                ? byLevel * slots[slot(moment)]
                : byLevel;
    }

    private double logRatio(double prediction) {
        return usual > 0 ? Math.log(Math.min(WIDEST, FLOOR + Math.abs(prediction) / usual)) : 0;
    }

    private static int slotCount(Moment moment) {
        long step = moment.cadence().millis();
        return step == 0 || step > Cadence.DAY ? 0 : step == Cadence.DAY ? WEEKDAYS : HOURS;
    }

    private int slot(Moment moment) {
        long since = Cadence.sinceMonday(moment.local());
        return (int) (slots.length == HOURS ? since / Cadence.HOUR % HOURS : since / Cadence.DAY);
    }

    /**
     * Takes in an error.
     *
     * @param surprise its size over the one that was expected with {@link #factor}; NaN if none was
     * @param seen how many labels there have been, at least 1
     */
    public void add(double prediction, @Nullable Moment moment, double surprise, long seen) {
        double rate = 1 / Math.min(MEMORY, (double) seen);
        if (!Double.isNaN(surprise)) {
            double excess = Math.min(surprise, OUTLIER) - 1;
            double ratio = logRatio(prediction);
            variance += (float) (rate * (ratio * ratio - variance));
            double step = Math.max(POWER_RATE, 1 / (seen + 1 / SLOT_RATE));
            power = (float) Vectors.clamp(power + step * excess * ratio / (variance + LEAST_VARIANCE), 0, 1);
            if (moment != null) {
                addToSlot(moment, excess, seen);
            }
        }
        double size = Math.min(Math.abs(prediction), usual > 0 ? WIDEST * usual : Limits.VALUE);
        usual += (float) (rate * (size - usual));
    }

    private void addToSlot(Moment moment, double excess, long seen) {
        if (slots.length != slotCount(moment)) {
            slots = new float[slotCount(moment)];
            Arrays.fill(slots, 1);
        }
        if (slots.length > 0) {
            // Many labels in one hour share its step, or the slot would follow what the spread is there for.
            double share = Math.min(1, (double) moment.cadence().millis() / Cadence.HOUR);
            double rate = share * Math.max(SLOT_RATE, 1 / (SLOT_PRIOR + share * seen / slots.length));
            int slot = slot(moment);
            slots[slot] = (float) Vectors.clamp(slots[slot] * (1 + rate * excess), 1 / WIDEST, WIDEST);
        }
    }

    public void transfer(StateStream state) {
        usual = state.single(usual);
        variance = state.single(variance);
        power = state.single(power);
        slots = state.floats(slots, slots.length);
    }
}
