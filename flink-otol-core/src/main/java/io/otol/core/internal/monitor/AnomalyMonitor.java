package io.otol.core.internal.monitor;

import io.otol.core.internal.alert.AlertData;
import io.otol.core.internal.alert.AlertText;
import io.otol.core.internal.alert.Anomaly;
import io.otol.core.internal.alert.AnomalyScorer;
import io.otol.core.internal.alert.Baseline;
import io.otol.core.internal.alert.IncidentTracker;
import io.otol.core.internal.alert.LimitWatch;
import io.otol.core.internal.alert.Routines;
import io.otol.core.internal.alert.SendingRhythm;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Alerting;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Scores each label, and opens and closes the key's alerts. Incidents that the settings pass over are tracked all the same, so that
 * the end of an outage is not taken for a spike. Under a spec without alerts, a stored one only keeps its state.
 */
public final class AnomalyMonitor extends Monitor {
    /** A label is held to the last one if that is so many times nearer than the prediction. */
    private static final double NEARER = 2;

    /** The stages get their own predictions in place of so many withheld labels in a row. More would feed on each other, so those are a gap. */
    private static final int STAND_INS = 8;

    /** A bucket with half its usual events is thin. That may explain its level, since a percentile of few events lies too low. */
    private static final double THIN = Math.sqrt(2);

    public final SendingRhythm rhythm;
    public final LimitWatch limits = new LimitWatch();

    private final @Nullable Alerting settings;
    private final boolean knowsHolidays;
    private final boolean mayWithhold;
    private final AnomalyScorer scorer = new AnomalyScorer();
    private final Baseline baseline = new Baseline();
    private final Routines routines = new Routines();
    private final IncidentTracker incidents;

    /** The alert that opened the incident; null if none is open. */
    private @Nullable AlertData open;

    /** How many labels have been withheld in a row. */
    private int withheld;

    AnomalyMonitor(Config config) {
        settings = config.alerting();
        rhythm = new SendingRhythm(config);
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
        Baseline.Range usual = baseline.at(forecast.guesses, forecast.prediction());
        Routines.Verdict verdict =
                incidents.isLong(example.time()) ? Routines.Verdict.UNEXPLAINED : routines.judge(moment, label);
        double due = example.features().isEmpty() ? routines.missing(moment, label) : Double.NaN;
        double expected = forecast.prediction();
        if (!Double.isNaN(due)) {
            expected = Math.abs(due - label) > Math.abs(expected - label) ? due : expected;
        } else if ((incidents.isUnsettled() || (!incidents.isOn() && usual.holds(label)))
                && NEARER * Math.abs(label - baseline.last()) < Math.abs(label - expected)) {
            // A label that is like the last one is no news, whatever the model has made of it.
            expected = baseline.last();
        } else if (!incidents.isOn() && usual.beats(expected, label)) {
            expected = usual.centre();
        }
        double thinness = rhythm.thinness(example.time());
        Anomaly anomaly = scorer.score(
                label,
                expected,
                thinness * forecast.widening,
                thinness * errors.widening(forecast, moment),
                moment,
                naiveMiss(forecast, label),
                knowsHolidays || !example.features().isEmpty() || !Double.isNaN(due) || thinness > THIN,
                incidents.isUnsettled(),
                incidents.bar());
        anomaly.setBaseline(usual);
        if (example.importance() == 0) {
            anomaly.excuse(false);
        } else if (verdict != Routines.Verdict.UNEXPLAINED && Double.isNaN(due)) {
            anomaly.excuse(verdict == Routines.Verdict.SEASONAL);
        }
        return anomaly;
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
        return mayWithhold
                && settings != null
                && (anomaly.isExcused()
                        ? !anomaly.teaches()
                        : anomaly.miss() >= settings.least() && incidents.withholds(anomaly));
    }

    /** Whether the stages are to see nothing of a label that is withheld. Without times they count seasons in labels, and need every one. */
    public boolean pausesStages(ExampleData example) {
        return withheld >= STAND_INS && example.hasTime();
    }

    /** The steps since the stages last saw a label, beyond the usual one. */
    public int gap() {
        return Math.max(0, withheld - STAND_INS);
    }

    /** How far a label so many steps ahead is likely to lie from what the model expects, since that has not learned the incident. */
    public double departureAfter(double steps) {
        return settings == null ? 0 : incidents.departureAfter(steps);
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        withheld = outcome.isWithheld ? withheld + 1 : 0;
        Anomaly anomaly = outcome.assessment;
        if (settings == null || anomaly == null) {
            return;
        }
        if (example.importance() > 0) {

            if (!incidents.isLong(example.time())) {
                learnRoutines(anomaly, outcome);
            }
            follow(settings, anomaly, example.time(), outcome);
        }
        outcome.setInIncident(open != null);
    }

    private void learnRoutines(Anomaly anomaly, OutcomeData outcome) {
        // The model may have learned a part of a routine, and the label before it has not.
        double before = baseline.last();
        double without = (anomaly.prediction() - before) * (outcome.label - anomaly.prediction()) > 0
                ? before
                : anomaly.prediction();
        routines.observe(
                outcome.moment,
                outcome.label,
                without,
                Math.abs(outcome.label - outcome.forecast.prediction()),
                anomaly.isLarge() && without != outcome.label);
    }

    private void follow(Alerting settings, Anomaly anomaly, long time, OutcomeData outcome) {
        long trusted = outcome.moment == null || outcome.moment.order() == Moment.Order.STRAY ? Long.MIN_VALUE : time;
        // What the model learns as a season belongs to the key's usual range too.
        if (!anomaly.isExcused() || anomaly.teaches()) {
            scorer.learn(anomaly, withheld);
        }
        IncidentTracker.Phase phase = incidents.observe(anomaly, trusted);
        boolean wasOpen = open != null;
        switch (phase) {
            case ORDINARY -> {
                if (!anomaly.isExcused()) {
                    baseline.learn(outcome.label, outcome.forecast.guesses);
                }
            }
            case RECOVERED -> {
                scorer.recover();
                close(AlertData.Reason.RECOVERED, AlertText.recovered(anomaly), anomaly, time, outcome);
            }
            case ACCEPTED -> {
                scorer.accept(anomaly);
                baseline.restart(outcome.label);
                routines.outgrow(anomaly.miss());
                close(AlertData.Reason.ACCEPTED, AlertText.accepted(anomaly), anomaly, time, outcome);
            }
            case ESCALATED -> close(AlertData.Reason.SUPERSEDED, AlertText.superseded(anomaly), anomaly, time, outcome);
            case ODD, ONGOING -> {}
        }
        boolean isOdd = phase == IncidentTracker.Phase.ODD || phase == IncidentTracker.Phase.ESCALATED;
        if (open == null
                && isOdd
                && isWanted(settings, anomaly)
                && (wasOpen || incidents.hasLasted(settings.after(), trusted))) {
            long since = settings.after() > 0 && trusted != Long.MIN_VALUE ? incidents.start() : time;
            open = new AlertData(
                    true,
                    kindOf(anomaly),
                    time,
                    since,
                    outcome.label,
                    anomaly.prediction(),
                    anomaly.score(),
                    AlertText.opened(anomaly),
                    wasOpen ? AlertData.Reason.SUPERSEDED : null);
            outcome.addAlert(open);
        }
    }

    private void close(AlertData.Reason reason, String message, Anomaly anomaly, long time, OutcomeData outcome) {
        if (open != null) {
            outcome.addAlert(open.closed(reason, time, outcome.label, anomaly.prediction(), anomaly.score(), message));
            open = null;
        }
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

    /** Those that opened them, with any silence last. */
    public List<AlertData> openAlerts() {
        return Stream.of(open, limits.open(), rhythm.openAlert())
                .filter(Objects::nonNull)
                .toList();
    }

    /** A silence closes no sooner than it opened. */
    public List<AlertData> closeAlerts(AlertData.Reason reason, long time) {
        List<AlertData> closed = openAlerts().stream()
                .map(alert -> alert.closed(reason, Math.max(time, alert.time())))
                .toList();
        open = null;
        incidents.abandon();
        limits.abandon();
        rhythm.abandon();
        return closed;
    }

    @Override
    void transfer(StateStream state) {
        scorer.transfer(state);
        incidents.transfer(state);
        rhythm.transfer(state);
        open = AlertData.transfer(open, state);
        withheld = state.size(withheld);
        baseline.transfer(state);
        routines.transfer(state);
        limits.transfer(state);
    }
}
