package io.otol.core.internal.monitor;

import io.otol.core.internal.alert.AlertData;
import io.otol.core.internal.alert.AlertText;
import io.otol.core.internal.alert.Anomaly;
import io.otol.core.internal.alert.AnomalyScorer;
import io.otol.core.internal.alert.IncidentTracker;
import io.otol.core.internal.alert.SendingRhythm;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Alerting;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Scores each label, and opens and closes the key's alerts. Incidents that the settings pass over are tracked all the same, so that
 * the end of an outage is not taken for a spike. Under a spec without alerts, a stored one only keeps its state.
 */
public final class AnomalyMonitor extends Monitor {
    public final SendingRhythm rhythm;

    private final @Nullable Alerting settings;
    private final boolean knowsHolidays;
    private final boolean mayWithhold;
    private final AnomalyScorer scorer = new AnomalyScorer();
    private final IncidentTracker incidents;

    /** That of the open alert; null if there is none. */
    private AlertData.@Nullable Kind kind;

    private long since;

    AnomalyMonitor(Config config) {
        settings = config.alerting();
        rhythm = new SendingRhythm(config.clock().zone(), config.forecasting().holidays());
        knowsHolidays = config.forecasting().holidays() != null;
        mayWithhold = config.maySkipLabels();
        incidents = new IncidentTracker(settings == null ? 1 : settings.threshold());
    }

    /** Changes nothing, since the label may yet be refused. */
    public Anomaly assess(
            ExampleData example,
            ForecastData forecast,
            double label,
            @Nullable Moment moment,
            ErrorDistribution errors) {
        return scorer.score(
                label,
                forecast.prediction(),
                forecast.widening,
                errors.widening(forecast, moment),
                moment,
                naiveMiss(forecast, label),
                knowsHolidays || !example.features().isEmpty(),
                incidents.bar());
    }

    /** Infinite unless a seasonal rule had a label to repeat: the last label alone cannot tell what should have come. */
    private static double naiveMiss(ForecastData forecast, double label) {
        double[] guesses = forecast.guesses;
        double farthest = Double.NEGATIVE_INFINITY;
        for (int period = 1; period < guesses.length; period++) {
            farthest = Double.isNaN(guesses[period]) ? farthest : Math.max(farthest, Math.abs(label - guesses[period]));
        }
        return farthest < 0 ? Double.POSITIVE_INFINITY : Math.max(farthest, Math.abs(label - forecast.lastLabel));
    }

    public boolean withholds(Anomaly anomaly) {
        return mayWithhold && settings != null && anomaly.miss() >= settings.least() && incidents.withholds(anomaly);
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        Anomaly anomaly = outcome.assessment;
        if (settings == null || anomaly == null) {
            return;
        }
        scorer.learn(anomaly, outcome.isWithheld);
        IncidentTracker.Phase phase = incidents.observe(anomaly);
        long time = example.time();
        boolean isAccepted = phase == IncidentTracker.Phase.ACCEPTED;
        boolean hasEnded = isAccepted || phase == IncidentTracker.Phase.RECOVERED;
        if (isAccepted) {
            scorer.accept(anomaly);
        } else if (hasEnded) {
            scorer.recover();
        }
        AlertData alert = null;
        if (kind == null && phase == IncidentTracker.Phase.ODD && isWanted(settings, anomaly)) {
            kind = kindOf(anomaly);
            since = time;
            alert = alert(outcome, true, kind, time, AlertText.opened(anomaly));
        } else if (kind != null && hasEnded) {
            alert = alert(
                    outcome,
                    false,
                    kind,
                    time,
                    isAccepted ? AlertText.accepted(anomaly) : AlertText.recovered(anomaly));
            kind = null;
        }
        outcome.setIncident(kind != null, alert);
    }

    private static boolean isWanted(Alerting settings, Anomaly anomaly) {
        return (anomaly.isUpward() ? settings.onUp() : settings.onDown()) && anomaly.difference() >= settings.least();
    }

    private static AlertData.Kind kindOf(Anomaly anomaly) {
        return switch (anomaly.cause().family()) {
            case ERROR, SURPRISE -> anomaly.isUpward() ? AlertData.Kind.SPIKE : AlertData.Kind.DIP;
            case BIAS, LEVEL -> AlertData.Kind.LEVEL;
            case NOISE, QUIET, FLAT -> AlertData.Kind.NOISE;
        };
    }

    private AlertData alert(OutcomeData outcome, boolean opens, AlertData.Kind what, long time, String message) {
        return new AlertData(
                opens, what, time, since, outcome.label, outcome.forecast.prediction(), outcome.anomaly(), message);
    }

    public int openAlerts() {
        return (kind == null ? 0 : 1) + (rhythm.isOpen() ? 1 : 0);
    }

    public List<AlertData> closeAlerts(long time) {
        List<AlertData> closed = new ArrayList<>();
        if (kind != null) {
            closed.add(abandoned(kind, time, since));
            kind = null;
        }
        if (rhythm.isOpen()) {
            SendingRhythm.Gap silence = rhythm.abandon();
            closed.add(abandoned(AlertData.Kind.SILENCE, Math.max(time, silence.due()), silence.since()));
        }
        return closed;
    }

    private static AlertData abandoned(AlertData.Kind kind, long time, long since) {
        return new AlertData(false, kind, time, since, Double.NaN, Double.NaN, Double.NaN, AlertText.ABANDONED);
    }

    @Override
    void transfer(StateStream state) {
        scorer.transfer(state);
        incidents.transfer(state);
        rhythm.transfer(state);
        String name = state.text(kind == null ? "" : kind.name());
        kind = name.isEmpty() ? null : AlertData.Kind.valueOf(name);
        since = state.bits(since);
    }
}
