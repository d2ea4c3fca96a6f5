package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;

/** The mean label of each past day, for a key whose steps are shorter. Its own history is too brief to know a year. */
public final class DailyMeans implements Stored {
    /** Three years and a month, so that a date has come round three times. */
    private static final int DAYS = 1200;

    private static final double[] NO_FEATURES = {};

    final History days = new History(DAYS, false);
    private long day;
    private long count;
    private double sum;

    /** A label of an earlier day than the latest is passed over. */
    public void add(Moment moment, double label) {
        long own = Math.floorDiv(moment.local(), Cadence.DAY);
        if (own != day && moment.order() == Moment.Order.LATEST) {
            if (count > 1) {
                days.add(day * Cadence.DAY, sum / count, NO_FEATURES);
            }
            day = own;
            count = 0;
            sum = 0;
        }
        if (own == day) {
            count++;
            sum += label;
        }
    }

    @Override
    public void transfer(StateStream state) {
        days.transfer(state);
        day = state.signed(day);
        count = state.count(count);
        sum = state.number(sum);
    }
}
