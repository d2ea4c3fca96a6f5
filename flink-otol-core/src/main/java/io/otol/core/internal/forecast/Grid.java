package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.quantile.LabelBounds;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A history laid out by its key's step, up to the latest label. Labels of one step are averaged, and a step without one is NaN.
 *
 * @param latest the local time of the last step
 * @param features by slot and step
 */
record Grid(Cadence cadence, long latest, double[] labels, double[][] features) {
    /** In steps. A history of opening hours, or one with outages, spans more steps than it has labels. */
    private static final int LONGEST = 4096;

    /** A gap that is longer than this, and than all that follows it, ends the series. */
    private static final int LONG_GAP = 200;

    /** With fewer labels than this, the smoothers cannot be tried. */
    private static final int FEWEST = 8;

    /** With more labels to a step than this, their means would understate the errors of single ones. */
    private static final double CROWDED = 1.5;

    /** Null if the history does not make a series at this step. Where the bounds allow none, a negative label is a return, and is left out. */
    static @Nullable Grid of(History history, Cadence cadence, long latest, LabelBounds bounds) {
        int[] ages = new int[history.size()];
        int[] counts = new int[LONGEST];
        for (int row = 0; row < ages.length; row++) {
            long age = -steps(cadence, latest, history.time(row));
            ages[row] = age < 0 || age >= LONGEST || !(history.label(row) >= Math.min(0, bounds.low()))
                    ? LONGEST
                    : (int) age;
            if (ages[row] < LONGEST) {
                counts[ages[row]]++;
            }
        }
        int length = 0;
        int filled = 0;
        int rows = 0;
        for (int age = 0; age < LONGEST && age - length <= Math.max(LONG_GAP, length); age++) {
            length = counts[age] > 0 ? age + 1 : length;
            filled += Math.min(1, counts[age]);
            rows += counts[age];
        }
        if (filled < FEWEST || rows > CROWDED * filled) {
            return null;
        }
        double[][] features = new double[history.width()][];
        for (int slot = 0; slot < features.length; slot++) {
            int column = slot;
            features[slot] = means(row -> history.feature(column, row), ages, counts, length);
        }
        return new Grid(cadence, latest, means(history::label, ages, counts, length), features);
    }

    private static double[] means(IntToDoubleFunction byRow, int[] ages, int[] counts, int length) {
        double[] means = new double[length];
        Arrays.setAll(means, at -> counts[length - 1 - at] == 0 ? Double.NaN : 0);
        for (int row = 0; row < ages.length; row++) {
            if (ages[row] < length) {
                means[length - 1 - ages[row]] += byRow.applyAsDouble(row) / counts[ages[row]];
            }
        }
        return means;
    }

    private static long steps(Cadence cadence, long from, long to) {
        return Math.round((double) (to - from) / cadence.millis());
    }

    int size() {
        return labels.length;
    }

    /** The step of a local time. Those to come are beyond the labels. */
    int position(long local) {
        return (int) (size() - 1 + steps(cadence, latest, local));
    }

    /** The day on which a step lies, counted from 1970. */
    long day(int position) {
        return Math.floorDiv(cadence.after(latest, position - (size() - 1)), Cadence.DAY);
    }
}
