package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.DriftDetector;

/** Flags the event that completes the evidence for a rise in the loss. */
final class DriftMonitor extends Monitor {
    private final DriftDetector detector = new DriftDetector();
    private final boolean isRegression;

    DriftMonitor(Plan plan) {
        isRegression = !plan.classifies();
    }

    @Override
    void observe(Example example, Outcome outcome) {
        outcome.setDrift(detector.observe(outcome.loss(), isRegression));
    }

    @Override
    void write(StateWriter out) {
        detector.write(out);
    }

    @Override
    void read(StateReader in, int version) {
        detector.read(in);
    }
}
