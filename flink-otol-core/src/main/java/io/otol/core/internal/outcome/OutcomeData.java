package io.otol.core.internal.outcome;

import io.otol.core.internal.alert.AlertData;
import io.otol.core.internal.alert.Anomaly;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What stands behind an {@code Outcome}, which says what its methods mean. */
public final class OutcomeData {
    private static final Loss LOGISTIC = Losses.logistic();
    private static final double[] NO_LOSSES = {};

    /** The number of events that the key has learned, with this one. */
    public final long round;

    /** NaN for one of many classes, which has a name instead. */
    public final double label;

    public final @Nullable String className;

    final double importance;

    public final ForecastData forecast;
    public final double loss;
    public final double regret;
    public final double ogdLoss;
    public final double ogdRegret;
    public final double logLoss;
    public final boolean hit;

    // The monitors fill in the rest, before the outcome leaves its model.

    /** In the order of {@code NaiveRule}. The rules beyond their end had nothing to say, and repeat the last label. */
    public double[] naiveLosses = NO_LOSSES;

    public boolean repeatsLabel;
    public boolean drift;
    public RiskComparator comparator = RiskComparator.OGD;
    public double risk;
    public double ogdRisk;
    public double baselineLoss;

    /** How the earlier forecasts for the event's time did. */
    public List<BacktestScores.Check> checks = List.of();

    /** How far the event's features moved its prediction, if the backtest has asked; else 0. */
    public double stageEffect;

    public @Nullable Moment moment;

    /** The features by slot. They lie in a buffer of the scratch. */
    public double[] slots = NO_LOSSES;

    public @Nullable Anomaly assessment;
    public boolean isWithheld;
    public boolean isInIncident;
    public List<AlertData> alerts = List.of();

    /** Of a number, or of one of two classes. The losses are those of the model and of the plain OGD. */
    public OutcomeData(
            long round,
            ForecastData forecast,
            double label,
            double importance,
            double loss,
            double regret,
            double ogdLoss,
            double ogdRegret) {
        this.round = round;
        this.importance = importance;
        this.forecast = forecast;
        this.label = label;
        this.loss = loss;
        this.regret = regret;
        this.ogdLoss = ogdLoss;
        this.ogdRegret = ogdRegret;
        className = null;
        if (forecast.loss.task() == Task.CLASSIFICATION) {
            logLoss = forecast.loss.equals(LOGISTIC) ? loss : LOGISTIC.value(forecast.score, label);
            hit = (forecast.score > 0) == (label > 0);
        } else {
            logLoss = Double.NaN;
            hit = label >= forecast.lower() && label <= forecast.upper();
        }
    }

    /** Of one of many classes. The least log loss is 0, so a loss is also a share of D-Regret. */
    public OutcomeData(long round, ForecastData forecast, String className, double importance) {
        ClassProbabilities classProbabilities = forecast.requireClassProbabilities();
        this.round = round;
        this.importance = importance;
        this.forecast = forecast;
        this.className = className;
        label = Double.NaN;
        loss = classProbabilities.loss(className, forecast.t);
        regret = importance * loss;
        ogdLoss = classProbabilities.shadowLoss(className, forecast.t);
        ogdRegret = importance * ogdLoss;
        logLoss = loss;
        hit = className.equals(classProbabilities.likeliest());
    }

    public void setNaive(double[] losses, boolean repeatsLabel) {
        naiveLosses = losses;
        this.repeatsLabel = repeatsLabel;
    }

    public void setEvent(@Nullable Moment moment, double[] slots) {
        this.moment = moment;
        this.slots = slots;
    }

    public void setAssessment(@Nullable Anomaly assessment, boolean isWithheld) {
        this.assessment = assessment;
        this.isWithheld = isWithheld;
    }

    public void setInIncident(boolean isOpen) {
        isInIncident = isOpen;
    }

    public void addAlert(AlertData alert) {
        alerts = Stream.concat(alerts.stream(), Stream.of(alert)).toList();
    }

    public void setChecks(List<BacktestScores.Check> checks) {
        this.checks = checks;
    }

    public void setStageEffect(double effect) {
        stageEffect = effect;
    }

    public void setDrift(boolean drift) {
        this.drift = drift;
    }

    public void setRisk(RiskComparator comparator, double risk, double ogdRisk, double baselineLoss) {
        this.comparator = comparator;
        this.risk = risk;
        this.ogdRisk = ogdRisk;
        this.baselineLoss = baselineLoss;
    }

    public double naiveLoss(int rule) {
        return naiveLosses[rule < naiveLosses.length ? rule : 0];
    }

    public double anomaly() {
        return assessment == null ? Double.NaN : assessment.score();
    }
}
