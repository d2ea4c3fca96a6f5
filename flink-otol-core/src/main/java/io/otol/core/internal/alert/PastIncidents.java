package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import java.util.stream.IntStream;

/** When a key's last few incidents began and how large they were, to tell those that come back with the clock. */
final class PastIncidents {
    /** Two days of a job that starts and ends, and one or two besides. */
    private static final int KEPT = 6;

    /** A week of days, and one more. */
    private static final int SEASONS_BACK = 8;

    /** Beside half a step, so much earlier or later is the same time. */
    private static final long SAME_TIME = 10 * Cadence.MINUTE;

    /** An incident that is so many times larger than an earlier one is something else. */
    private static final double GROWTH = 1.5;

    /** Local times, the latest first. */
    private final long[] starts = new long[KEPT];

    private final float[] sizes = new float[KEPT];

    void add(Anomaly anomaly) {
        if (anomaly.moment != null) {
            System.arraycopy(starts, 0, starts, 1, KEPT - 1);
            System.arraycopy(sizes, 0, sizes, 1, KEPT - 1);
            starts[0] = anomaly.moment.local();
            sizes[0] = (float) anomaly.miss();
        }
    }

    /** Whether one like it began at this time of the day, or for daily labels of the week, not long ago. */
    boolean recurs(Anomaly anomaly) {
        return IntStream.rangeClosed(1, SEASONS_BACK).anyMatch(seasons -> wasSeen(anomaly, seasons));
    }

    /** Whether one did so in both of the last two days or weeks. */
    boolean isRoutine(Anomaly anomaly) {
        return wasSeen(anomaly, 1) && wasSeen(anomaly, 2);
    }

    private boolean wasSeen(Anomaly anomaly, int seasonsAgo) {
        Moment moment = anomaly.moment;
        if (moment == null) {
            return false;
        }
        long then = moment.local()
                - seasonsAgo * Period.shortestFor(moment.cadence()).millis();
        return IntStream.range(0, KEPT)
                .anyMatch(i -> Math.abs(starts[i] - then)
                                <= SAME_TIME + moment.cadence().millis() / 2
                        && anomaly.miss() < GROWTH * sizes[i]);
    }

    void transfer(StateStream state) {
        state.times(starts, 0, KEPT);
        state.floats(sizes, 0, KEPT);
    }
}
