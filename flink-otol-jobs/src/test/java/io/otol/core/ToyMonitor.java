package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/** A whole monitor in one file: it keeps a key's highest label. {@code ExtensionIT} gives it its row. */
public final class ToyMonitor extends Monitor {
    private double highest = Double.NEGATIVE_INFINITY;
    private long reachedAt;

    /** NaN unless the model's last event was a new high. */
    public static double newHigh(Model model) {
        ToyMonitor monitor = model.monitor(ToyMonitor.class);
        return monitor.reachedAt == model.rounds() ? monitor.highest : Double.NaN;
    }

    @Override
    void observe(Example example, Outcome outcome) {
        if (outcome.label > highest) {
            highest = outcome.label;
            reachedAt = outcome.round;
        }
    }

    @Override
    void write(StateWriter out) {
        out.number(highest);
        out.count(reachedAt);
    }

    @Override
    void read(StateReader in, int version) {
        highest = in.number();
        reachedAt = in.count();
    }
}
