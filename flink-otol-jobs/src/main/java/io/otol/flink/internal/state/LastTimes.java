package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import java.util.List;
import java.util.TreeSet;

/** The latest times at which any key had a label. They tell where the input ends, and its step. */
public final class LastTimes {
    /** Enough days to show on which of the week there are no rows. */
    private static final int KEPT = 32;

    static final Part<List<Long>> TIMES = Parts.list(Parts.INT, Parts.LONG);

    private final TreeSet<Long> times = new TreeSet<>();

    public void add(long time) {
        if (times.add(time) && times.size() > KEPT) {
            times.pollFirst();
        }
    }

    /** In rising order. */
    public List<Long> all() {
        return List.copyOf(times);
    }
}
