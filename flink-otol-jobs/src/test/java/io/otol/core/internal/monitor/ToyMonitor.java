package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;

/** A whole monitor in one file: it keeps a key's highest label. {@code ExtensionIT} gives it its row. */
public final class ToyMonitor extends Monitor {
    private double highest = Double.NEGATIVE_INFINITY;
    private long reachedAt;

    /** NaN unless the key's event of this round was a new high. */
    public double newHigh(long round) {
        return reachedAt == round ? highest : Double.NaN;
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        if (outcome.label > highest) {
            highest = outcome.label;
            reachedAt = outcome.round;
        }
    }

    @Override
    void transfer(StateStream state) {
        highest = state.number(highest);
        reachedAt = state.count(reachedAt);
    }
}
