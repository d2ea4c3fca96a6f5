package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateWriter;

/** Lets tests of other packages see what a monitor stores. */
public final class MonitorBytes {
    private MonitorBytes() {}

    public static void write(Monitor monitor, StateWriter out) {
        monitor.transfer(out);
    }
}
