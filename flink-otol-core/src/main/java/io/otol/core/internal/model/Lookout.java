package io.otol.core.internal.model;

import io.otol.core.internal.alert.LimitWatch;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.config.Alerting;
import io.otol.core.internal.config.Forecasting;
import io.otol.core.internal.forecast.History;
import io.otol.core.internal.monitor.AnomalyMonitor;
import io.otol.core.internal.monitor.HistoryMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.pipeline.PipelineScratch;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds a key's labels, and its forecasts, to the user's own limits. */
record Lookout(Predictor key, Horizon horizon, Alerting settings) {
    /** A younger key's forecast is mostly chance. */
    private static final int FEWEST_LABELS = 12;

    /** Call it after the monitors have observed the label. */
    void watch(PipelineScratch scratch, ExampleData example, OutcomeData outcome) {
        LimitWatch limits = key.monitors.get(AnomalyMonitor.class).limits;
        Moment moment = outcome.moment;
        if (settings.ahead() > 0
                && moment != null
                && moment.order() == Moment.Order.LATEST
                && moment.cadence().isKnown()
                && outcome.round >= FEWEST_LABELS) {
            long millis = limits.horizonAt(settings, moment.time(), outcome.label);
            if (millis > 0) {
                limits.foresee(moment.time(), passing(scratch, moment, millis));
            }
        }
        limits.observe(
                settings,
                example.time(),
                outcome.label,
                outcome.forecast.prediction(),
                (outcome.forecast.upper() - outcome.forecast.lower()) / 2,
                outcome.anomaly(),
                outcome::addAlert);
    }

    private LimitWatch.@Nullable Passing passing(PipelineScratch scratch, Moment now, long millis) {
        long step = now.cadence().millis();
        int steps = (int) Math.max(1, Math.min(Forecasting.MOST_STEPS, millis / step));
        HistoryMonitor monitor = key.monitors.find(HistoryMonitor.class);
        History history = monitor == null ? null : monitor.history();
        // A forecast costs as much as thousands of labels, and most keys are nowhere near their limits.
        if (history != null
                && Arrays.stream(history.reach(steps)).noneMatch(value -> LimitWatch.isBeyond(settings, value))) {
            return null;
        }
        return horizon.forecast(scratch, steps, List.of(), List.of()).stream()
                .filter(ahead -> ahead.time() - now.time() <= Math.max(millis, step)
                        && LimitWatch.isBeyond(settings, ahead.own().prediction()))
                .findFirst()
                .map(ahead -> new LimitWatch.Passing(ahead.time(), ahead.own().prediction()))
                .orElse(null);
    }
}
