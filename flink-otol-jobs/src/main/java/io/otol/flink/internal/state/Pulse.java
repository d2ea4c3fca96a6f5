package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import java.util.List;

/**
 * A sign that the input is alive, from one of its readers to all learners.
 *
 * @param times of the events since its last
 * @param keys one or two of their keys: all that matters is whether there are several
 * @param isLast whether the whole input has been reported silent since the times so far
 * @param labelTimes the {@link LastTimes} since its last, where they are wanted
 */
public record Pulse(List<Long> times, List<String> keys, boolean isLast, List<Long> labelTimes) {
    public Pulse(List<Long> times, List<String> keys, boolean isLast) {
        this(times, keys, isLast, List.of());
    }

    public static final class Codec extends Components<Pulse> {
        static final Part<List<String>> KEYS = Parts.list(Parts.BYTE, Parts.TEXT);

        public Codec() {
            super(Pulse.class, LastTimes.TIMES, KEYS, Parts.FLAG, LastTimes.TIMES);
        }
    }
}
