package io.otol.core;

import io.otol.core.internal.outcome.OutcomeData;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one event went. Losses are without the importance; shares of D-Regret and D-C-Risk include it. */
public final class Outcome {
    final OutcomeData data;
    private final Forecast forecast;

    /** @param made the caller's own forecast, if one was given */
    Outcome(OutcomeData data, @Nullable Forecast made) {
        this.data = data;
        forecast = made != null ? made : new Forecast(data.forecast);
    }

    /** The prediction that the loss is charged to. */
    public Forecast forecast() {
        return forecast;
    }

    /** The loss of {@link #forecast()}. */
    public double loss() {
        return data.loss;
    }

    /** The loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return data.ogdLoss;
    }

    /** The loss of the example's baseline; NaN if it had none. */
    public double baselineLoss() {
        return data.baselineLoss;
    }

    /** The loss of repeating the previous label; for classification, with probability 0.9. */
    public double lastLabelLoss() {
        return naiveLoss(NaiveRule.LAST_LABEL);
    }

    /** The loss of a naive rule that knew what the model knew. */
    @SuppressWarnings("EnumOrdinal")
    public double naiveLoss(NaiveRule rule) {
        return data.naiveLoss(rule.ordinal());
    }

    /** The event's share of D-Regret. */
    public double regret() {
        return data.regret;
    }

    /** Plain OGD's share of D-Regret. */
    public double ogdRegret() {
        return data.ogdRegret;
    }

    /** The event's share of D-C-Risk; NaN if it lacks the field that the model's earlier events were compared with. */
    public double risk() {
        return data.risk;
    }

    /** Plain OGD's share of the exact D-C-Risk; NaN if that is not known. */
    public double ogdRisk() {
        return data.ogdRisk;
    }

    /** What {@link #risk()} is measured against. */
    public DcRisk.Comparator comparator() {
        return DcRisk.Comparator.valueOf(data.comparator.name());
    }

    /** NaN for regression. */
    public double logLoss() {
        return data.logLoss;
    }

    /** Whether the class was right, or the label lay in the interval. */
    public boolean hit() {
        return data.hit;
    }

    /** Whether this event completed the evidence that the loss has risen. */
    public boolean drift() {
        return data.drift;
    }

    /** A score that grows with the label's surprise; 1 opens an alert at medium sensitivity. 0 for a young key, and NaN without alerts. */
    public double anomaly() {
        return data.anomaly();
    }

    /** The alerts that this label closed or opened. One that is superseded comes before the one that takes its place. */
    public List<Alert> alerts() {
        return data.alerts.isEmpty()
                ? List.of()
                : data.alerts.stream().map(Alert::of).toList();
    }

    /** The most pressing of {@link #alerts}: one that opens, if there is any. */
    public Optional<Alert> alert() {
        return alerts().stream().max(Comparator.comparing(Alert::opens));
    }

    /** Whether an alert on the key's labels is open, now that this one has been seen. */
    public boolean isInIncident() {
        return data.isInIncident;
    }

    /** Whether the label belongs to an incident, and so was scored but not learned from. */
    public boolean isWithheld() {
        return data.isWithheld;
    }
}
