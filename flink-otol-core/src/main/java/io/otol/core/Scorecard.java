package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.engine.Blueprint;
import io.otol.core.internal.engine.Engine;
import io.otol.core.internal.engine.Tally;
import io.otol.core.internal.score.ConformalBand;
import io.otol.core.internal.score.DriftDetector;
import io.otol.core.internal.score.Errors;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;

/** Keeps one model's running figures. */
final class Scorecard {
    private static final int BLOCK = 100;
    private static final Loss LOGISTIC = Losses.logistic();
    private static final double LAST_CLASS_MARGIN = Math.log(9);
    private static final DcRisk.Comparator[] COMPARATORS = DcRisk.Comparator.values();

    /** The events of finished blocks but the last, the last finished block, and the open one. */
    private Errors older = new Errors();

    private final Errors previous = new Errors();
    private final Errors current = new Errors();
    private final ConformalBand band = new ConformalBand();
    private final DriftDetector detector = new DriftDetector();
    private long events;
    private double lastLabel = Double.NaN;
    private double ogdLoss;
    private double lastLabelLoss;
    private long intervals;
    private long covered;
    private long drifts;
    private long lastDrift;
    private DcRisk.Comparator comparator = DcRisk.Comparator.OGD;
    private long riskShares;
    private double risk;
    private double squaredRisk;

    record Totals(double ogdLoss, double lastLabelLoss, double coverage, DcRisk risk, long drifts, long lastDrift) {}

    Forecast forecast(Loss loss, long t, Tally tally) {
        double radius = loss.task() == Task.REGRESSION && events > 0 ? band.radius() : Double.NaN;
        return new Forecast(loss, t, tally.score, tally.shadowScore, lastLabel, radius, tally.memo);
    }

    Outcome record(Blueprint blueprint, Example example, double label, Forecast forecast, Tally tally, long t) {
        Loss loss = blueprint.loss();
        double importance = example.importance();
        Outcome outcome = new Outcome(forecast);
        outcome.loss = tally.loss;
        outcome.ogdLoss = tally.shadowLoss;
        outcome.regret = tally.regret;
        outcome.ogdRegret = tally.shadowRegret;
        outcome.lastLabelLoss = loss.value(scoreOfLastLabel(loss, forecast.lastLabel), label);
        if (loss.task() == Task.CLASSIFICATION) {
            outcome.logLoss = loss.equals(LOGISTIC) ? tally.loss : LOGISTIC.value(forecast.score, label);
            outcome.hit = (forecast.score > 0) == (label > 0);
            current.add(importance, tally.loss, outcome.logLoss, outcome.hit ? 1 : 0);
        } else {
            double residual = label - forecast.prediction();
            outcome.hit = label >= forecast.lower() && label <= forecast.upper();
            intervals += Double.isNaN(forecast.radius) ? 0 : 1;
            covered += outcome.hit ? 1 : 0;
            band.observe(residual, outcome.hit, blueprint.coverage(), Double.isNaN(forecast.radius) ? 0 : events);
            current.add(importance, tally.loss, Math.abs(residual), residual * residual);
        }
        ogdLoss += importance * outcome.ogdLoss;
        lastLabelLoss += importance * outcome.lastLabelLoss;
        recordRisk(loss, example, label, outcome);
        outcome.drift = detector.observe(tally.loss, loss.task() == Task.REGRESSION);
        if (outcome.drift) {
            drifts++;
            lastDrift = t;
        }
        lastLabel = label;
        if (++events % BLOCK == 0) {
            older = older.plus(previous);
            previous.drain(current);
        }
        return outcome;
    }

    private static double scoreOfLastLabel(Loss loss, double label) {
        if (Double.isNaN(label)) {
            return 0;
        }
        return loss.task() == Task.CLASSIFICATION ? LAST_CLASS_MARGIN * label : loss.toScore(label);
    }

    /** Sums against different comparators do not add, so a better comparator starts the sum again. */
    private void recordRisk(Loss loss, Example example, double label, Outcome outcome) {
        DcRisk.Comparator offered =
                !Double.isNaN(example.baseline()) ? DcRisk.Comparator.BASELINE : DcRisk.Comparator.OGD;
        if (!Double.isNaN(example.mean()) && loss == Losses.squared()) {
            offered = DcRisk.Comparator.MEAN;
        }
        if (offered.compareTo(comparator) > 0) {
            comparator = offered;
            riskShares = 0;
            risk = 0;
            squaredRisk = 0;
        }
        double importance = example.importance();
        outcome.comparator = comparator;
        outcome.risk = importance
                * switch (comparator) {
                    case OGD -> outcome.loss - outcome.ogdLoss;
                    case BASELINE ->
                        Double.isNaN(example.baseline())
                                ? Double.NaN
                                : outcome.loss - loss.value(loss.toScore(example.baseline()), label);
                    case MEAN -> loss.value(outcome.forecast.score, example.mean());
                };
        if (comparator == DcRisk.Comparator.MEAN) {
            outcome.ogdRisk = importance * loss.value(outcome.forecast.shadowScore, example.mean());
        }
        if (!Double.isNaN(outcome.risk)) {
            riskShares++;
            risk += outcome.risk;
            squaredRisk = Math.min(1e300, squaredRisk + outcome.risk * outcome.risk);
        }
    }

    Metrics metrics(Task task, Engine engine) {
        Errors recent = previous.plus(current);
        double coverage = intervals == 0 ? Double.NaN : (double) covered / intervals;
        DcRisk dcRisk = DcRisk.of(comparator, riskShares, risk, squaredRisk);
        return new Metrics(
                task,
                engine,
                older.plus(recent),
                recent,
                new Totals(ogdLoss, lastLabelLoss, coverage, dcRisk, drifts, lastDrift));
    }

    @SuppressWarnings("EnumOrdinal")
    void write(StateWriter out) {
        older.write(out);
        previous.write(out);
        current.write(out);
        band.write(out);
        detector.write(out);
        out.count(events);
        out.number(lastLabel);
        out.number(ogdLoss);
        out.number(lastLabelLoss);
        out.count(intervals);
        out.count(covered);
        out.count(drifts);
        out.count(lastDrift);
        out.count(comparator.ordinal());
        out.count(riskShares);
        out.number(risk);
        out.number(squaredRisk);
    }

    static Scorecard read(StateReader in) {
        Scorecard card = new Scorecard();
        card.older.read(in);
        card.previous.read(in);
        card.current.read(in);
        card.band.read(in);
        card.detector.read(in);
        card.events = in.count();
        card.lastLabel = in.number();
        card.ogdLoss = in.number();
        card.lastLabelLoss = in.number();
        card.intervals = in.count();
        card.covered = in.count();
        card.drifts = in.count();
        card.lastDrift = in.count();
        card.comparator = COMPARATORS[(int) in.count()];
        card.riskShares = in.count();
        card.risk = in.number();
        card.squaredRisk = in.number();
        return card;
    }
}
