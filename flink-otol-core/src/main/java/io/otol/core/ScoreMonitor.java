package io.otol.core;

import io.otol.core.Scorer.Sum;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.Errors;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Gives each outcome its share of D-C-Risk, and sums the outcomes up for the key's {@link Metrics}. */
final class ScoreMonitor extends Monitor {
    /** The recent figures cover the last finished block of so many events, and the open one. */
    private static final int BLOCK = 100;

    private static final DcRisk.Comparator[] COMPARATORS = DcRisk.Comparator.values();

    private final Loss loss;

    /** Its errors are those of the open block. Only the sums that {@link Metrics} shows are stored. */
    private final Scorer scorer = new Scorer();

    private Errors olderBlocks = Errors.NONE;
    private Errors lastBlock = Errors.NONE;
    private long lastDrift;

    ScoreMonitor(Plan plan) {
        loss = plan.loss();
    }

    @Override
    void observe(Example example, Outcome outcome) {
        if (outcome.className == null) {
            measureRisk(example, outcome);
        } else {
            double share = example.importance() * (outcome.loss() - outcome.ogdLoss());
            outcome.setRisk(DcRisk.Comparator.OGD, share, Double.NaN, Double.NaN);
        }
        scorer.add(outcome, outcome.label, example.importance());
        lastDrift = outcome.drift() ? outcome.round : lastDrift;
        if (scorer.count(Sum.LEARNED) % BLOCK == 0) {
            olderBlocks = olderBlocks.plus(lastBlock);
            lastBlock = scorer.errors(loss.task());
            scorer.setErrors(loss.task(), Errors.NONE);
        }
    }

    /** Sums against different comparators do not add, so a better comparator starts the sum again. */
    private void measureRisk(Example example, Outcome outcome) {
        DcRisk.Comparator offered =
                !Double.isNaN(example.baseline()) ? DcRisk.Comparator.BASELINE : DcRisk.Comparator.OGD;
        if (!Double.isNaN(example.mean()) && loss == Losses.squared()) {
            offered = DcRisk.Comparator.MEAN;
        }
        if (offered.compareTo(scorer.comparator()) > 0) {
            scorer.restartRisk(offered);
        }
        DcRisk.Comparator comparator = scorer.comparator();
        double baselineLoss = Double.isNaN(example.baseline())
                ? Double.NaN
                : loss.value(loss.toScore(example.baseline()), outcome.label);
        double share = switch (comparator) {
            case OGD -> outcome.loss() - outcome.ogdLoss();
            case BASELINE -> outcome.loss() - baselineLoss;
            case MEAN -> loss.value(outcome.forecast().score, example.mean());
        };
        double ogdShare = comparator == DcRisk.Comparator.MEAN
                ? loss.value(outcome.forecast().shadowScore, example.mean())
                : Double.NaN;
        outcome.setRisk(comparator, example.importance() * share, example.importance() * ogdShare, baselineLoss);
    }

    double risk() {
        return scorer.sum(Sum.RISK);
    }

    Metrics metrics(KeyPipeline stages) {
        Errors recent = lastBlock.plus(scorer.errors(loss.task()));
        return new Metrics(loss.task(), stages, scorer, olderBlocks.plus(recent), recent, lastDrift);
    }

    @Override
    @SuppressWarnings("EnumOrdinal")
    void write(StateWriter out) {
        olderBlocks.write(out);
        lastBlock.write(out);
        scorer.errors(loss.task()).write(out);
        out.count(scorer.count(Sum.LEARNED));
        out.number(scorer.sum(Sum.OGD_LOSS));
        out.number(scorer.sum(Sum.LAST_LABEL_LOSS));
        out.count(scorer.count(Sum.INTERVALS));
        out.count(scorer.count(Sum.COVERED));
        out.count(scorer.count(Sum.DRIFTS));
        out.count(lastDrift);
        out.count(scorer.comparator().ordinal());
        out.count(scorer.count(Sum.RISK_SHARES));
        out.number(scorer.sum(Sum.RISK));
        out.number(scorer.sum(Sum.SQUARED_RISK));
        scorer.writeSkills(out);
    }

    @Override
    void read(StateReader in, int version) {
        olderBlocks = Errors.read(in);
        lastBlock = Errors.read(in);
        scorer.setErrors(loss.task(), Errors.read(in));
        scorer.set(Sum.LEARNED, (double) in.count());
        scorer.set(Sum.OGD_LOSS, in.number());
        scorer.set(Sum.LAST_LABEL_LOSS, in.number());
        scorer.set(Sum.INTERVALS, (double) in.count());
        scorer.set(Sum.COVERED, (double) in.count());
        scorer.set(Sum.DRIFTS, (double) in.count());
        lastDrift = in.count();
        scorer.restartRisk(COMPARATORS[(int) in.count()]);
        scorer.set(Sum.RISK_SHARES, (double) in.count());
        scorer.set(Sum.RISK, in.number());
        scorer.set(Sum.SQUARED_RISK, in.number());
        scorer.readSkills(in);
    }
}
