package io.otol.core;

import io.otol.core.internal.monitor.ToyMonitor;

/** What a method of {@link Model} would show of the toy monitor. */
public final class ToyFigures {
    private ToyFigures() {}

    public static double newHigh(Model model) {
        return model.inner.monitors.get(ToyMonitor.class).newHigh(model.rounds());
    }
}
