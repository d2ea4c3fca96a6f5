package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;

/**
 * Watches one key's predictions and labels from outside the pipeline, so it cannot change what the stages learn. Monitors run in the
 * order of {@code Monitors.TABLE}, and each sees what those before it have added to the forecast and the outcome.
 */
public abstract class Monitor {
    /** Adds its part to a forecast, and changes nothing else. The time is {@link NaiveForecaster#NO_TIME} if there is none. */
    void annotate(ForecastData forecast, long time) {}

    /** Takes in an event that the pipeline has just learned, and adds its part to the outcome. */
    abstract void observe(ExampleData example, OutcomeData outcome);

    abstract void transfer(StateStream state);
}
