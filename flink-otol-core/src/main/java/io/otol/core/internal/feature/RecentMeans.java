package io.otol.core.internal.feature;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** Each slot's mean over the last one or two blocks of events, so that even a huge value is soon forgotten whole. */
public final class RecentMeans {
    /** In events: a day of hours, so that the mean does not swing with the time of day. */
    private static final int BLOCK = 24;

    private double[] finished = {};
    private double[] open = {};
    private int count;

    /** Takes in an event's values. A missing one counts as the mean. */
    public void add(double[] values) {
        int known = open.length;
        if (values.length > known) {
            open = Arrays.copyOf(open, values.length);
            for (int i = known; i < values.length; i++) {
                // A new category has been absent so far, while a new number has only been missing.
                open[i] = values[i] == 1 ? 0 : values[i];
            }
        }
        double rate = 1.0 / ++count;
        for (int i = 0; i < values.length; i++) {
            if (!Double.isNaN(values[i])) {
                open[i] = count == 1 || Double.isNaN(open[i]) ? values[i] : open[i] + (values[i] - open[i]) * rate;
            }
        }
        if (count == BLOCK) {
            finished = open.clone();
            count = 0;
        }
    }

    /** The means by slot; NaN for one that has had no value. */
    public double[] means() {
        double[] means = new double[open.length];
        Arrays.setAll(means, i -> {
            double latest = open[i];
            return i < finished.length && !Double.isNaN(finished[i])
                    ? finished[i] + (latest - finished[i]) * count / (count + BLOCK)
                    : latest;
        });
        return means;
    }

    public void transfer(StateStream state) {
        finished = state.numbers(finished);
        open = state.numbers(open);
        count = state.size(count);
    }
}
