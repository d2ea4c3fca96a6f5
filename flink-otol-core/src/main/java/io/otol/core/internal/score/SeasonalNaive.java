package io.otol.core.internal.score;

import io.otol.core.internal.clock.SortedTimes;
import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** The seasonal naive forecast: the label of one period earlier. It keeps a bounded sample of the last period's labels. */
final class SeasonalNaive {
    /** The search looks among so many of the oldest labels first, where a forecast for the next step lies. */
    private static final int NEAR = 3;

    private final long period;
    private final long spacing;
    private final long tolerance;

    private long[] times = {};
    private double[] labels = {};
    private int first;
    private int end;

    /** All in milliseconds. Of labels closer than the spacing, only the first is kept. */
    SeasonalNaive(long period, long spacing, long tolerance) {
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
            if (length == times.length) {
                System.arraycopy(times, first, times, 0, end - first);
                System.arraycopy(labels, first, labels, 0, end - first);
            } else {
                times = Arrays.copyOfRange(times, first, first + length);
                labels = Arrays.copyOfRange(labels, first, first + length);
            }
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
        long beyond = time - times[end - 1] - tolerance;
        long wanted = time - (beyond <= period ? period : period * -Math.floorDiv(-beyond, period));
        // A prediction for the next step wants one of the oldest.
        int until = end - first > NEAR && wanted < times[first + NEAR] ? first + NEAR + 1 : end;
        int nearest = SortedTimes.nearest(times, first, until, wanted);
        return Math.abs(times[nearest] - wanted) <= tolerance ? labels[nearest] : Double.NaN;
    }

    void transfer(StateStream state) {
        end = first + state.length(end - first);
        if (state.isReading) {
            times = new long[end];
            labels = new double[end];
        }
        state.times(times, first, end);
        state.numbers(labels, first, end - first);
    }
}
