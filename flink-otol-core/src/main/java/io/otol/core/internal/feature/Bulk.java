package io.otol.core.internal.feature;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Vectors;

/**
 * Where most of a number's values lie. Wild values hardly move it, even as a steady trickle. A repeated value counts
 * once, so that the rest of a column of zeros is not taken for wild.
 */
public final class Bulk {
    private static final int FEWEST = 5;
    private static final int MEMORY = 400;

    /** A value counts up to this many deviations. */
    private static final double REACH = 4;

    /** About twenty standard deviations of a bell curve. */
    private static final double FENCE = 24;

    /** So many wild values in a row are a change, and no mistake. */
    private static final int STREAK = 3;

    private double centre;

    /** The mean distance from the centre. */
    private float deviation;

    /** Seven bits of a hash of the last value. Taking one value in 128 for a repeat does no harm. */
    private int last;

    private int count;
    private int streak;

    /** One that has seen no value. */
    public Bulk() {}

    /** Whether the value lies far outside, and is not part of a run of such values. False for NaN. */
    public boolean isWild(double value) {
        return streak < STREAK && isOutside(value);
    }

    private boolean isOutside(double value) {
        // The first few values say little of the spread, so their size stands in for it.
        double unit = count < FEWEST ? Math.max(deviation, Math.abs(centre)) : deviation;
        return unit > 0 && Math.abs(value - centre) > FENCE * unit;
    }

    /** The middle of the values. */
    public double centre() {
        return centre;
    }

    /** Their mean distance from it; 0 until two of them differ. */
    public double deviation() {
        return deviation;
    }

    /** Takes in a value, unless it is NaN. */
    public void observe(double value) {
        if (Double.isNaN(value)) {
            return;
        }
        streak = isOutside(value) ? Math.min(streak + 1, STREAK) : 0;
        int mark = (int) (Hashing.mix(Double.doubleToLongBits(value)) >>> 57);
        if (mark == last && count > 0) {
            return;
        }
        last = mark;
        count = Math.min(count + 1, MEMORY);
        if (count == 1) {
            centre = value;
            return;
        }
        // A change must be followed quickly.
        count = streak == STREAK ? FEWEST : count;
        double reach = deviation > 0 ? REACH * deviation : streak > 0 ? Math.abs(centre) : Double.MAX_VALUE;
        double offset = Vectors.clamp(value - centre, -reach, reach);
        // Twice the rate of a plain mean, so that a wild value among the very first is soon forgotten.
        double rate = 2.0 / (count + 1);
        centre += rate * offset;
        deviation = (float) (deviation == 0 ? Math.abs(offset) : deviation + rate * (Math.abs(offset) - deviation));
    }

    /** Writes it for {@link #read}. */
    public void write(StateWriter out) {
        out.count((long) count * (STREAK + 1) + streak);
        if (count > 0) {
            out.number(centre);
            out.floats(new float[] {deviation}, 0, 1);
            out.count(last);
        }
    }

    /** Becomes what {@link #write} wrote. */
    public void read(StateReader in) {
        int both = in.size();
        count = both / (STREAK + 1);
        streak = both % (STREAK + 1);
        if (count > 0) {
            centre = in.number();
            float[] one = new float[1];
            in.floats(one, 0, 1);
            deviation = one[0];
            last = in.size();
        }
    }
}
