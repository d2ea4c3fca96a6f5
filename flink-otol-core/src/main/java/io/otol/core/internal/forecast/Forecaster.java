package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.ErrorShape;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Holidays;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One forecast of a key, from its history. The model's own stages are a second opinion, which counts by its errors: they
 * remember longer seasons than a history of short steps spans, and know features that it does not keep.
 */
public final class Forecaster {

    private final Grid grid;
    private final Causes causes;
    private final Extrapolation future;
    private final Question question;
    private final boolean lacksFeatures;
    private final boolean isWhole;
    private final @Nullable Dormancy dormancy;

    private final StageShare stageShare;

    /**
     * What holds for all steps.
     *
     * @param latest the local time of the latest label
     * @param rounds how many labels the stages have learned
     * @param periods the seasons that were named; none to choose them
     * @param level the quantile that the loss wants predicted; NaN for the mean
     */
    public record Question(
            Cadence cadence,
            long latest,
            long rounds,
            Set<Period> periods,
            @Nullable Holidays holidays,
            Plans plans,
            double level,
            LabelBounds bounds) {}

    /** @param correlation of the error with those of the steps before */
    public record Answer(double prediction, Distribution distribution, double correlation) {}

    private Forecaster(Grid grid, Causes causes, Extrapolation future, Question question, StageShare stageShare) {
        this.stageShare = stageShare;
        this.grid = grid;
        this.causes = causes;
        this.future = future;
        this.question = question;
        dormancy = causes.closesByFlag() ? null : Dormancy.of(grid.labels(), grid.cadence());
        lacksFeatures = causes.lacksFeatures();
        isWhole = Samples.count(grid.labels(), label -> label != Math.rint(label)) == 0;
    }

    /** Null if the labels are too few, or do not keep to a step. */
    public static @Nullable Forecaster fit(History history, @Nullable DailyMeans days, Question question) {
        Grid grid = question.cadence.regular()
                ? Grid.of(history, question.cadence, question.latest, question.bounds)
                : null;
        if (grid == null) {
            return null;
        }
        int[] periods = Periods.of(grid, question.periods);
        boolean learnsDates = question.periods.isEmpty() || question.periods.contains(Period.YEAR);
        Causes causes = new Causes(grid, periods, days, question.holidays, question.plans, learnsDates);
        if (Samples.count(causes.rest) < 2) {
            return null;
        }
        // A cycle may be that of a feature, whose effect the stages would then add a second time.
        boolean seeksCycle = question.periods.isEmpty() && (question.plans == Plans.NONE || !causes.lacksFeatures());
        int[] all = seeksCycle ? Periods.withLongCycle(periods, causes.rest, question.cadence) : periods;
        Extrapolation future = new Extrapolation(causes.rest, all, question.cadence.millis() < Cadence.DAY);

        return future.isTried()
                ? new Forecaster(
                        grid,
                        causes,
                        future,
                        question,
                        new StageShare(
                                grid,
                                periods,
                                question.rounds,
                                !Arrays.equals(all, periods)
                                        || (Periods.isInSecondTurn(grid) && Breaks.isOneStep(causes.rest))))
                : null;
    }

    /**
     * The plan has the step's features by slot, if they are known.
     *
     * @return null if labels that span dozens of orders of magnitude have overflowed the smoothers' floats
     */
    public @Nullable Answer at(long local, double @Nullable [] plan, Opinion given) {
        int position = Math.max(grid.size(), grid.position(local));
        int distance = position - (grid.size() - 1);
        if (dormancy != null) {
            return asleep(dormancy, distance);
        }
        Point point = future.at(position);
        Causes.Caused caused = causes.apply(point.forecast(), position, plan);
        double centre = question.bounds.clip(caused.mean() * given.lift() + (lacksFeatures ? given.planEffect() : 0));
        double error = future.errors.size(distance, position, future.beyondZero(centre)) * future.optimism(distance);
        double scale =
                Math.hypot(Math.hypot(error, caused.doubt()), Math.hypot(caused.lasting(), point.disagreement()));
        double correlation = future.correlation.at(distance);
        correlation += scale > 0 ? (1 - correlation) * Math.pow(caused.lasting() / scale, 2) : 0;
        Opinion stages = plan == null || lacksFeatures
                ? given
                : given.withEffect(
                        centre, causes.apply(point.forecast(), position, null).mean());
        double share = stageShare.of(
                distance,
                centre,
                scale,
                future.zeros.chance(centre),
                caused.isSpecial() || stages.lift() != 1 || future.endsInBreak(),
                stages);
        double own = prediction(centre, scale, caused.isClosed());
        scale = stageShare.mixedError(share, scale, stages);
        // A skewed prediction moves with the scale, so the centre is set once that is known.
        double mixed = own + share * (stages.prediction() - own);
        centre = question.bounds.clip(centre + mixed - prediction(centre, scale, caused.isClosed()));

        Answer answer = new Answer(
                prediction(centre, scale, caused.isClosed()),
                distribution(centre, scale, caused.isClosed()),
                correlation);
        return Double.isFinite(answer.prediction + centre + scale + future.errors.bias + answer.correlation)
                ? answer
                : null;
    }

    public Replanning replanning() {
        return dormancy != null
                ? new Replanning(Effects.NONE, List.of(), 0, 0, false)
                : causes.replanning(future.errors.power);
    }

    /** As {@link Causes#isNovel}. False where the stages' effect counts anyway. */
    public boolean isNovel(int slot, double value) {
        return !lacksFeatures && causes.isNovel(slot, value);
    }

    private Answer asleep(Dormancy sleep, int distance) {
        double zero = sleep.chanceOfZero(distance);
        Distribution label =
                new Distribution(sleep.size(), sleep.size() / 2, ErrorShape.SKEWED, zero, isWhole, question.bounds);
        return new Answer(
                Double.isNaN(question.level)
                        ? question.bounds.clip((1 - zero) * sleep.size())
                        : label.quantile(question.level),
                label,
                1);
    }

    private Distribution distribution(double centre, double scale, boolean isClosed) {
        double zero = isClosed ? 1 : future.zeros.chance(centre);
        // Among many zeros the centre is a mean, and most sales are smaller than their mean.
        return new Distribution(
                future.beyondZero(centre) - 2 * zero * scale * future.errors.shape.priorMean(),
                scale,
                future.errors.shape,
                zero,
                isWhole,
                question.bounds);
    }

    private double prediction(double centre, double scale, boolean isClosed) {
        if (!Double.isNaN(question.level)) {
            return distribution(centre, scale, isClosed).quantile(question.level);
        }
        return question.bounds.clip(
                isClosed ? 0 : (centre + (1 - future.zeros.chance(centre)) * scale * future.errors.bias));
    }
}
