package io.otol.core;

/** How one event went. Losses are without the importance; shares of D-Regret and D-C-Risk include it. */
public final class Outcome {
    final Forecast forecast;
    double loss;
    double ogdLoss;
    double lastLabelLoss;
    double regret;
    double ogdRegret;
    double risk;
    double ogdRisk = Double.NaN;
    double logLoss = Double.NaN;
    boolean hit;
    boolean drift;
    DcRisk.Comparator comparator = DcRisk.Comparator.OGD;

    Outcome(Forecast forecast) {
        this.forecast = forecast;
    }

    /** The prediction that the loss is charged to. */
    public Forecast forecast() {
        return forecast;
    }

    public double loss() {
        return loss;
    }

    /** The loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return ogdLoss;
    }

    /** The loss of repeating the previous label; for classification, with probability 0.9. */
    public double lastLabelLoss() {
        return lastLabelLoss;
    }

    /** The event's share of D-Regret. */
    public double regret() {
        return regret;
    }

    public double ogdRegret() {
        return ogdRegret;
    }

    /** The event's share of D-C-Risk; NaN if it lacks the field that the model's earlier events were compared with. */
    public double risk() {
        return risk;
    }

    /** Plain OGD's share of the exact D-C-Risk; NaN if that is not known. */
    public double ogdRisk() {
        return ogdRisk;
    }

    /** What {@link #risk()} is measured against. */
    public DcRisk.Comparator comparator() {
        return comparator;
    }

    /** NaN for regression. */
    public double logLoss() {
        return logLoss;
    }

    /** Whether the class was right, or the label lay in the interval. */
    public boolean hit() {
        return hit;
    }

    /** Whether this event completed the evidence that the loss has risen. */
    public boolean drift() {
        return drift;
    }
}
