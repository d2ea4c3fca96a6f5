package io.otol.flink.internal.digest;

import io.otol.core.DcRisk;
import io.otol.core.Outcome;

/** Sums over a stretch of events. Stored as JSON, so a field keeps its name. */
public final class Totals {
    public long events;
    public long learned;
    public long lateLabels;
    public long expired;
    public long keys;
    public long drifts;
    public long intervals;
    public long covered;
    public long positives;
    public long riskShares;
    public double weight;
    public double loss;
    public double ogdLoss;
    public double lastLabelLoss;
    /** The same four without each key's first event, which every model must guess blindly. */
    public double warmWeight;

    public double warmLoss;
    public double warmOgdLoss;
    public double warmLastLabelLoss;
    public double regret;
    public double ogdRegret;
    public double risk;
    public double squaredRisk;
    public double ogdRisk;
    public double absoluteError;
    public double squaredError;
    public double logLoss;
    public double correct;
    public DcRisk.Comparator comparator = DcRisk.Comparator.OGD;

    void add(Outcome outcome, double label, double importance) {
        learned++;
        weight += importance;
        loss += importance * outcome.loss();
        ogdLoss += importance * outcome.ogdLoss();
        lastLabelLoss += importance * outcome.lastLabelLoss();
        if (outcome.forecast().t() > 1) {
            warmWeight += importance;
            warmLoss += importance * outcome.loss();
            warmOgdLoss += importance * outcome.ogdLoss();
            warmLastLabelLoss += importance * outcome.lastLabelLoss();
        }
        regret += outcome.regret();
        ogdRegret += outcome.ogdRegret();
        drifts += outcome.drift() ? 1 : 0;
        if (!Double.isNaN(outcome.risk())) {
            comparator = outcome.comparator();
            riskShares++;
            risk += outcome.risk();
            squaredRisk += outcome.risk() * outcome.risk();
            ogdRisk += Double.isNaN(outcome.ogdRisk()) ? 0 : outcome.ogdRisk();
        }
        if (Double.isNaN(outcome.logLoss())) {
            double error = label - outcome.forecast().prediction();
            absoluteError += importance * Math.abs(error);
            squaredError += importance * error * error;
            if (!Double.isNaN(outcome.forecast().lower())) {
                intervals++;
                covered += outcome.hit() ? 1 : 0;
            }
        } else {
            logLoss += importance * outcome.logLoss();
            correct += outcome.hit() ? importance : 0;
            positives += label > 0 ? 1 : 0;
        }
    }

    public void add(Totals more) {
        events += more.events;
        learned += more.learned;
        lateLabels += more.lateLabels;
        expired += more.expired;
        keys += more.keys;
        drifts += more.drifts;
        intervals += more.intervals;
        covered += more.covered;
        positives += more.positives;
        riskShares += more.riskShares;
        weight += more.weight;
        loss += more.loss;
        ogdLoss += more.ogdLoss;
        lastLabelLoss += more.lastLabelLoss;
        warmWeight += more.warmWeight;
        warmLoss += more.warmLoss;
        warmOgdLoss += more.warmOgdLoss;
        warmLastLabelLoss += more.warmLastLabelLoss;
        regret += more.regret;
        ogdRegret += more.ogdRegret;
        risk += more.risk;
        squaredRisk += more.squaredRisk;
        ogdRisk += more.ogdRisk;
        absoluteError += more.absoluteError;
        squaredError += more.squaredError;
        logLoss += more.logLoss;
        correct += more.correct;
        comparator = more.riskShares > 0 ? more.comparator : comparator;
    }

    /** One of the sums per unit of importance; NaN if nothing was learned. */
    public double mean(double sum) {
        return sum / weight;
    }

    public double rmse() {
        return Math.sqrt(mean(squaredError));
    }

    public double coverage() {
        return covered / (double) intervals;
    }

    public DcRisk dcRisk() {
        return DcRisk.of(comparator, riskShares, risk, squaredRisk);
    }
}
