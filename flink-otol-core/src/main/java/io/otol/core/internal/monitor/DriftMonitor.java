package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.score.DriftDetector;

/** Flags the event that completes the evidence for a rise in the loss. */
final class DriftMonitor extends Monitor {
    private final DriftDetector detector = new DriftDetector();
    private final boolean isRegression;

    DriftMonitor(Config config) {
        isRegression = !config.classifies();
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        outcome.setDrift(detector.observe(outcome.loss, isRegression));
    }

    @Override
    void transfer(StateStream state) {
        detector.transfer(state);
    }
}
