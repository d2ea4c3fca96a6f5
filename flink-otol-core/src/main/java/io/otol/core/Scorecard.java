package io.otol.core;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.score.ConformalBand;
import io.otol.core.internal.score.DriftDetector;
import io.otol.core.internal.score.Errors;
import io.otol.core.internal.score.NaiveForecaster;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import org.jspecify.annotations.Nullable;

/** Watches one model's predictions and labels from outside: it gives intervals, flags drift, and feeds a {@link Scorer}. */
final class Scorecard {
    private static final int BLOCK = 100;

    /** For so many events the paper's algorithms give the intervals of the first release, even one of no width. */
    private static final int FIRST_EVENTS = 10;

    private static final Loss LOGISTIC = Losses.logistic();

    private static final DcRisk.Comparator[] COMPARATORS = DcRisk.Comparator.values();

    private final Plan plan;

    /** Its errors are those of the open block. Only the sums that {@link Metrics} shows are stored. */
    private final Scorer scorer = new Scorer();

    /** The finished blocks but the last, and the last. */
    private Errors older = Errors.NONE;

    private Errors previous = Errors.NONE;
    private final ConformalBand band = new ConformalBand();
    private final DriftDetector detector = new DriftDetector();
    private final NaiveForecaster naive;
    private double lastLabel = Double.NaN;
    private long lastDrift;

    private Scorecard(Plan plan) {
        this.plan = plan;
        naive = new NaiveForecaster(plan.loss());
    }

    static Scorecard create(Plan plan) {
        Scorecard card = new Scorecard(plan);
        if (plan.automatic()) {
            card.band.prepareFor(plan.coverage());
        }
        return card;
    }

    /** Of the event that has just been predicted in the scratch. */
    Forecast forecast(long t, double score, PipelineScratch scratch, double widening, Notes notes, long time) {
        ClassProbabilities chances = scratch.chances();
        double radius = radius();
        return new Forecast(
                plan.loss(),
                t,
                score,
                scratch.shadowScore(),
                lastLabel,
                widening * radius,
                widening,
                scratch.isNotNegative(),
                notes,
                chances,
                chances == null ? naive.guess(time) : naive.guess(chances.classes()));
    }

    private double radius() {
        long learned = scorer.count(Scorer.Sum.LEARNED);
        if (plan.classifies() || learned == 0) {
            return Double.NaN;
        }
        return learned < FIRST_EVENTS && !plan.automatic()
                ? band.radius(learned)
                : band.radiusOrGuess(lastLabel, learned);
    }

    Outcome record(Example example, double label, Forecast forecast, Outcome.Charge charge, long t) {
        Loss loss = plan.loss();
        double logLoss = Double.NaN;
        boolean hit;
        if (plan.classifies()) {
            logLoss = loss.equals(LOGISTIC) ? charge.loss() : LOGISTIC.value(forecast.score, label);
            hit = (forecast.score > 0) == (label > 0);
        } else {
            hit = label >= forecast.lower() && label <= forecast.upper();
            long seen = Double.isNaN(forecast.radius) ? 0 : scorer.count(Scorer.Sum.LEARNED);
            band.observe(
                    (label - forecast.prediction()) / forecast.widening,
                    hit,
                    plan.coverage(),
                    seen,
                    label == lastLabel);
        }
        Outcome outcome = new Outcome(
                forecast,
                charge,
                risk(example, label, forecast, charge),
                naiveLosses(forecast, label),
                logLoss,
                hit,
                detector.observe(charge.loss(), !plan.classifies()));
        naive.add(label, example.importance(), timeOf(example));
        return tally(outcome, label, example.importance(), t);
    }

    /** For one of many classes. The least log loss is 0, so a loss is also a share of D-Regret. */
    Outcome recordClass(String label, double importance, Forecast forecast, long t) {
        ClassProbabilities chances = forecast.chancesOfClasses();
        double loss = chances.loss(label, forecast.t());
        double ogdLoss = chances.shadowLoss(label, forecast.t());
        double[] naiveLosses = {
            chances.lastLabelLoss(label, forecast.t()), chances.loss(forecast.guesses, label, forecast.t())
        };
        naive.add(label, importance);
        Outcome outcome = new Outcome(
                forecast,
                new Outcome.Charge(loss, importance * loss, ogdLoss, importance * ogdLoss),
                new Outcome.Risk(DcRisk.Comparator.OGD, importance * (loss - ogdLoss), Double.NaN, Double.NaN),
                naiveLosses,
                loss,
                label.equals(chances.likeliest()),
                detector.observe(loss, false));
        return tally(outcome, Double.NaN, importance, t);
    }

    private Outcome tally(Outcome outcome, double label, double importance, long t) {
        Task task = plan.loss().task();
        scorer.add(outcome, label, importance);
        lastDrift = outcome.drift() ? t : lastDrift;
        lastLabel = label;
        if (scorer.count(Scorer.Sum.LEARNED) % BLOCK == 0) {
            older = older.plus(previous);
            previous = scorer.errors(task);
            scorer.setErrors(task, Errors.NONE);
        }
        return outcome;
    }

    /** In the order of {@link NaiveRule}. A rule that had nothing to say repeats the last label. */
    private double[] naiveLosses(Forecast forecast, double label) {
        double[] guesses = forecast.guesses.length == 0 ? naive.guess(NaiveForecaster.NO_TIME) : forecast.guesses;
        double[] losses = new double[1 + guesses.length];
        losses[0] = plan.loss().value(NaiveForecaster.repeating(plan.loss(), forecast.lastLabel), label);
        losses[1] = plan.loss().value(guesses[0], label);
        for (int period = 1; period < guesses.length; period++) {
            losses[1 + period] = Double.isNaN(guesses[period])
                    ? losses[0]
                    : plan.loss().value(NaiveForecaster.repeating(plan.loss(), guesses[period]), label);
        }
        return losses;
    }

    static long timeOf(Example example) {
        return example.hasTime() ? example.time() : NaiveForecaster.NO_TIME;
    }

    /** As {@link Input#seasonalLabels()}. Only the safety net reads them, and not under {@code --seasons none}. */
    double[] seasonalLabels(@Nullable Moment moment) {
        return moment == null || !plan.automatic() || !plan.clock().usesTime()
                ? Input.NO_LABELS
                : naive.seasonalLabels(moment.time());
    }

    /** Sums against different comparators do not add, so a better comparator starts the sum again. */
    private Outcome.Risk risk(Example example, double label, Forecast forecast, Outcome.Charge charge) {
        Loss loss = plan.loss();
        DcRisk.Comparator offered =
                !Double.isNaN(example.baseline()) ? DcRisk.Comparator.BASELINE : DcRisk.Comparator.OGD;
        if (!Double.isNaN(example.mean()) && loss == Losses.squared()) {
            offered = DcRisk.Comparator.MEAN;
        }
        if (offered.compareTo(scorer.comparator()) > 0) {
            scorer.restartRisk(offered);
        }
        DcRisk.Comparator comparator = scorer.comparator();
        double baselineLoss =
                Double.isNaN(example.baseline()) ? Double.NaN : loss.value(loss.toScore(example.baseline()), label);
        double share = switch (comparator) {
            case OGD -> charge.loss() - charge.ogdLoss();
            case BASELINE -> charge.loss() - baselineLoss;
            case MEAN -> loss.value(forecast.score, example.mean());
        };
        double importance = example.importance();
        return new Outcome.Risk(
                comparator,
                importance * share,
                comparator == DcRisk.Comparator.MEAN
                        ? importance * loss.value(forecast.shadowScore, example.mean())
                        : Double.NaN,
                baselineLoss);
    }

    double risk() {
        return scorer.sum(Scorer.Sum.RISK);
    }

    Metrics metrics(KeyPipeline stack) {
        Task task = plan.loss().task();
        Errors recent = previous.plus(scorer.errors(task));
        return new Metrics(task, stack, scorer, older.plus(recent), recent, lastDrift);
    }

    @SuppressWarnings("EnumOrdinal")
    void write(StateWriter out) {
        older.write(out);
        previous.write(out);
        scorer.errors(plan.loss().task()).write(out);
        band.write(out);
        detector.write(out);
        out.count(scorer.count(Scorer.Sum.LEARNED));
        out.number(lastLabel);
        out.number(scorer.sum(Scorer.Sum.OGD_LOSS));
        out.number(scorer.sum(Scorer.Sum.LAST_LABEL_LOSS));
        out.count(scorer.count(Scorer.Sum.INTERVALS));
        out.count(scorer.count(Scorer.Sum.COVERED));
        out.count(scorer.count(Scorer.Sum.DRIFTS));
        out.count(lastDrift);
        out.count(scorer.comparator().ordinal());
        out.count(scorer.count(Scorer.Sum.RISK_SHARES));
        out.number(scorer.sum(Scorer.Sum.RISK));
        out.number(scorer.sum(Scorer.Sum.SQUARED_RISK));
        scorer.writeSkills(out);
        naive.write(out);
    }

    static Scorecard read(Plan plan, StateReader in) {
        Scorecard card = new Scorecard(plan);
        Scorer scorer = card.scorer;
        card.older = Errors.read(in);
        card.previous = Errors.read(in);
        scorer.setErrors(plan.loss().task(), Errors.read(in));
        card.band.read(in);
        card.detector.read(in);
        scorer.set(Scorer.Sum.LEARNED, (double) in.count());
        card.lastLabel = in.number();
        scorer.set(Scorer.Sum.OGD_LOSS, in.number());
        scorer.set(Scorer.Sum.LAST_LABEL_LOSS, in.number());
        scorer.set(Scorer.Sum.INTERVALS, (double) in.count());
        scorer.set(Scorer.Sum.COVERED, (double) in.count());
        scorer.set(Scorer.Sum.DRIFTS, (double) in.count());
        card.lastDrift = in.count();
        scorer.restartRisk(COMPARATORS[(int) in.count()]);
        scorer.set(Scorer.Sum.RISK_SHARES, (double) in.count());
        scorer.set(Scorer.Sum.RISK, in.number());
        scorer.set(Scorer.Sum.SQUARED_RISK, in.number());
        Task task = plan.loss().task();
        scorer.readSkills(in, task, card.older.plus(card.previous).plus(scorer.errors(task)));
        if (in.version() > 1) {
            card.naive.read(in);
        }
        return card;
    }
}
