package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Arrays;

/** The labels of the last period, thinned to a bounded number, to tell the one that came a period before a time. */
final class Echo {
    private final long period;
    private final long spacing;
    private final long tolerance;

    private long[] times = {};
    private double[] labels = {};
    private int first;
    private int end;

    /** All in milliseconds. Of labels closer than the spacing, only the first is kept. */
    Echo(long period, long spacing, long tolerance) {
        this.period = period;
        this.spacing = spacing;
        this.tolerance = tolerance;
    }

    void add(long time, double label) {
        if (end > first && time < times[end - 1] + spacing) {
            if (time >= times[end - 1] - period) {
                return;
            }
            // The stream has started again, or the latest time was a wild one.
            first = end;
        }
        while (first < end && times[first] < time - period - tolerance) {
            first++;
        }
        if (end == times.length) {
            int length = (end - first) + (end - first) / 8 + 2;
            times = Arrays.copyOfRange(times, first, first + length);
            labels = Arrays.copyOfRange(labels, first, first + length);
            end -= first;
            first = 0;
        }
        times[end] = time;
        labels[end++] = label;
    }

    /** The latest that lies whole periods before the time; NaN if there is none. */
    double before(long time) {
        if (first == end) {
            return Double.NaN;
        }
        long wanted = time - period * Math.max(1, -Math.floorDiv(times[end - 1] + tolerance - time, period));
        int found = Arrays.binarySearch(times, first, end, wanted);
        int after = Math.min(end - 1, found >= 0 ? found : -found - 1);
        int nearest = after > first && wanted - times[after - 1] < times[after] - wanted ? after - 1 : after;
        return Math.abs(times[nearest] - wanted) <= tolerance ? labels[nearest] : Double.NaN;
    }

    void write(StateWriter out) {
        out.count(end - first);
        for (int i = first; i < end; i++) {
            out.count(i == first ? times[i] : times[i] - times[i - 1]);
        }
        out.numbers(labels, first, end - first);
    }

    void read(StateReader in) {
        end = in.length();
        times = new long[end];
        labels = new double[end];
        for (int i = 0; i < end; i++) {
            times[i] = in.count() + (i == 0 ? 0 : times[i - 1]);
        }
        in.numbers(labels, 0, end);
    }
}
