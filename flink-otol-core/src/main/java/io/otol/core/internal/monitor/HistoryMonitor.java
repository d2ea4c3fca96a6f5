package io.otol.core.internal.monitor;

import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.forecast.DailyMeans;
import io.otol.core.internal.forecast.Forecaster;
import io.otol.core.internal.forecast.History;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import org.jspecify.annotations.Nullable;

/** Keeps the labels that a {@link Forecaster} is fitted to. */
public final class HistoryMonitor extends Monitor {
    /** In labels: five and a half years of days, or twelve weeks of hours. */
    private static final int LONG = 2048;

    /** For a model that may never be asked for a forecast. It adds less than a tenth to such a model's bytes. */
    private static final int SHORT = 90;

    /** Until a key has so many labels, a shorter step only means that the first ones had gaps between them. */
    private static final int SETTLED = 25;

    /** Once long, it stays so: one run without a forecast must not cost a model its history. */
    private boolean isLong;

    private long step;
    private @Nullable History history;
    private @Nullable DailyMeans days;

    HistoryMonitor(Config config) {
        isLong = config.forecasting().steps() > 0
                || config.forecasting().holidays() != null
                || !config.forecasting().levels().isEmpty()
                || (config.alerting() != null && config.alerting().ahead() > 0);
    }

    private History newHistory() {
        return new History(isLong ? LONG : SHORT, isLong);
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        Moment moment = outcome.moment;
        if (moment == null || moment.order() == Moment.Order.STRAY || example.importance() == 0) {
            return;
        }
        long own = moment.cadence().millis();
        // Labels of a longer step would leave most slots of a season empty.
        if (history == null || (own < step && outcome.round > SETTLED)) {
            history = newHistory();
        }
        step = own;
        history.add(moment.local(), outcome.label, outcome.slots);
        if (isLong && moment.cadence().isKnown() && moment.cadence().millis() < Cadence.DAY) {
            days = days == null ? new DailyMeans() : days;
            days.add(moment, outcome.label);
        }
    }

    public @Nullable History history() {
        return history;
    }

    @Nullable
    public Forecaster fit(Forecaster.Question question) {
        return history == null ? null : Forecaster.fit(history, days, question);
    }

    @Override
    void transfer(StateStream state) {
        if (state.flag(history != null)) {
            isLong |= state.flag(isLong);
            history = requireNonNullElseGet(history, this::newHistory);
            history.transfer(state);
            step = state.count(step);
            days = state.optional(days, DailyMeans::new);
        }
    }
}
