package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.outcome.RiskComparator;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Extent;
import io.otol.core.internal.outcome.Scores.Sum;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Gives each outcome its share of D-C-Risk, and sums the outcomes up for the key's metrics. */
public final class ScoreMonitor extends Monitor {
    /** The recent figures cover the last finished block of so many events, and the open one. */
    private static final int BLOCK = 100;

    private final Loss loss;
    private final Scores all = new Scores(Extent.ALL);
    private final Scores warm = new Scores(Extent.SKILL);
    private Scores lastBlock = new Scores(Extent.ERRORS);
    private Scores openBlock = new Scores(Extent.ERRORS);
    private long lastDrift;

    ScoreMonitor(Config config) {
        loss = config.loss();
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        if (outcome.className == null) {
            measureRisk(example, outcome);
        } else {
            double share = example.importance() * (outcome.loss - outcome.ogdLoss);
            outcome.setRisk(RiskComparator.OGD, share, Double.NaN, Double.NaN);
        }
        all.add(outcome);
        if (outcome.forecast.isWarm()) {
            warm.add(outcome);
        }
        openBlock.add(outcome);
        lastDrift = outcome.drift ? outcome.round : lastDrift;
        if ((long) all.get(Sum.EVENTS) % BLOCK == 0) {
            lastBlock = openBlock;
            openBlock = new Scores(Extent.ERRORS);
        }
    }

    /** Against the best comparator that any of the key's events has offered. */
    private void measureRisk(ExampleData example, OutcomeData outcome) {
        RiskComparator offered = !Double.isNaN(example.baseline()) ? RiskComparator.BASELINE : RiskComparator.OGD;
        if (!Double.isNaN(example.mean()) && loss == Losses.squared()) {
            offered = RiskComparator.MEAN;
        }
        RiskComparator comparator = offered.compareTo(all.comparator()) > 0 ? offered : all.comparator();
        double baselineLoss = Double.isNaN(example.baseline())
                ? Double.NaN
                : loss.value(loss.toScore(example.baseline()), outcome.label);
        double share = switch (comparator) {
            case OGD -> outcome.loss - outcome.ogdLoss;
            case BASELINE -> outcome.loss - baselineLoss;
            case MEAN -> loss.value(outcome.forecast.score, example.mean());
        };
        double ogdShare = comparator == RiskComparator.MEAN
                ? loss.value(outcome.forecast.shadowScore, example.mean())
                : Double.NaN;
        outcome.setRisk(comparator, example.importance() * share, example.importance() * ogdShare, baselineLoss);
    }

    /** Do not change them. */
    public Scores all() {
        return all;
    }

    /** Of the predictions that the key made once it had a label. */
    public Scores warm() {
        return warm;
    }

    public Scores recent() {
        return new Scores(Extent.ERRORS).merge(lastBlock).merge(openBlock);
    }

    public long lastDrift() {
        return lastDrift;
    }

    @Override
    void transfer(StateStream state) {
        all.transfer(state);
        warm.transfer(state);
        lastBlock.transfer(state);
        openBlock.transfer(state);
        lastDrift = state.count(lastDrift);
    }
}
