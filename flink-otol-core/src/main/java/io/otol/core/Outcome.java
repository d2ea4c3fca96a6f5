package io.otol.core;

/** How one event went. Losses are without the importance; shares of D-Regret and D-C-Risk include it. */
public final class Outcome {
    private final Forecast forecast;

    // Copied from a charge and a risk, which the JIT then need not allocate.
    private final double loss;
    private final double regret;
    private final double ogdLoss;
    private final double ogdRegret;
    private final DcRisk.Comparator comparator;
    private final double risk;
    private final double ogdRisk;
    private final double baselineLoss;

    /** By {@link NaiveRule}. Rules beyond its end had nothing to say, and repeat the last label. */
    private final double[] naiveLosses;

    private final double logLoss;
    private final boolean hit;
    private final boolean drift;

    /** What the event cost the model and its shadow. */
    record Charge(double loss, double regret, double ogdLoss, double ogdRegret) {}

    /** Their shares of D-C-Risk, and the loss of the baseline. */
    record Risk(DcRisk.Comparator comparator, double share, double ogdShare, double baselineLoss) {}

    Outcome(
            Forecast forecast,
            Charge charge,
            Risk risk,
            double[] naiveLosses,
            double logLoss,
            boolean hit,
            boolean drift) {
        this.forecast = forecast;
        this.loss = charge.loss;
        this.regret = charge.regret;
        this.ogdLoss = charge.ogdLoss;
        this.ogdRegret = charge.ogdRegret;
        this.comparator = risk.comparator;
        this.risk = risk.share;
        this.ogdRisk = risk.ogdShare;
        this.baselineLoss = risk.baselineLoss;
        this.naiveLosses = naiveLosses;
        this.logLoss = logLoss;
        this.hit = hit;
        this.drift = drift;
    }

    /** The prediction that the loss is charged to. */
    public Forecast forecast() {
        return forecast;
    }

    /** The loss of {@link #forecast()}. */
    public double loss() {
        return loss;
    }

    /** The loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return ogdLoss;
    }

    /** The loss of the example's baseline; NaN if it had none. */
    public double baselineLoss() {
        return baselineLoss;
    }

    /** The loss of repeating the previous label; for classification, with probability 0.9. */
    public double lastLabelLoss() {
        return naiveLoss(NaiveRule.LAST_LABEL);
    }

    /** The loss of a naive rule that knew what the model knew. */
    @SuppressWarnings("EnumOrdinal")
    public double naiveLoss(NaiveRule rule) {
        return naiveLoss(rule.ordinal());
    }

    double naiveLoss(int rule) {
        return naiveLosses[rule < naiveLosses.length ? rule : 0];
    }

    /** The event's share of D-Regret. */
    public double regret() {
        return regret;
    }

    /** Plain OGD's share of D-Regret. */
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
