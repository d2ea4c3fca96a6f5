package io.otol.core.internal.clock;

import java.util.Arrays;

/** Searches times that only rise. */
public final class SortedTimes {
    private SortedTimes() {}

    /** The position of the nearest one in a slice that is not empty; of two, the later. */
    public static int nearest(long[] times, int from, int to, long wanted) {
        int found = Arrays.binarySearch(times, from, to, wanted);
        int after = Math.min(to - 1, found >= 0 ? found : -found - 1);
        return after > from && wanted - times[after - 1] < times[after] - wanted ? after - 1 : after;
    }
}
