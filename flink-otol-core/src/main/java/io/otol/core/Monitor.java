package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/**
 * Watches one key's predictions and labels from outside the pipeline, so it cannot change a score. Monitors run in the
 * order of {@link Monitors#TABLE}, and each sees what those before it have added to the forecast and the outcome.
 */
abstract class Monitor {
    /** Adds its part to a forecast, and changes nothing else. The time is {@link NaiveForecaster#NO_TIME} if there is none. */
    void annotate(Forecast forecast, long time) {}

    /** Takes in an event that the pipeline has just learned, and adds its part to the outcome. */
    abstract void observe(Example example, Outcome outcome);

    /** Of its layout and behaviour. A new one has the newest, and one that was read keeps the one that it was stored with. */
    int version() {
        return 1;
    }

    abstract void write(StateWriter out);

    abstract void read(StateReader in, int version);
}
