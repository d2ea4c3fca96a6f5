package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.score.ClassDrift;
import io.otol.core.internal.score.DriftDetector;
import org.jspecify.annotations.Nullable;

/** Flags the event that completes the evidence for a rise in the loss, or for a change in how often a class comes. */
final class DriftMonitor extends Monitor {
    private final DriftDetector detector = new DriftDetector();
    private final boolean isRegression;

    /** Null unless there are two classes. */
    private final @Nullable ClassDrift classes;

    DriftMonitor(Config config) {
        isRegression = !config.classifies();
        classes = isRegression || config.multiclass() ? null : new ClassDrift();
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        outcome.setDrift(
                classes == null
                        ? detector.observe(outcome.loss, isRegression)
                        : classes.observe(outcome.label > 0, outcome.loss, detector));
    }

    @Override
    void transfer(StateStream state) {
        detector.transfer(state);
        if (classes != null) {
            classes.transfer(state);
        }
    }
}
