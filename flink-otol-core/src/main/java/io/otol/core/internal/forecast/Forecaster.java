package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Holidays;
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
            boolean hasPlans,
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
        lacksFeatures = causes.lacksFeatures();
        isWhole = Samples.count(grid.labels(), label -> label != Math.rint(label)) == 0;
    }

    /** Null if the labels are too few, or do not keep to a step. */
    public static @Nullable Forecaster fit(History history, @Nullable DailyMeans days, Question question) {
        Grid grid = question.cadence.regular() ? Grid.of(history, question.cadence, question.latest) : null;
        if (grid == null) {
            return null;
        }
        int[] periods = Periods.of(grid, question.periods);
        boolean learnsDates = question.periods.isEmpty() || question.periods.contains(Period.YEAR);
        Causes causes = new Causes(grid, periods, days, question.holidays, question.hasPlans, learnsDates);
        if (Samples.count(causes.rest) < 2) {
            return null;
        }
        Extrapolation future = new Extrapolation(causes.rest, periods, question.cadence.millis() < Cadence.DAY);

        return future.isTried()
                ? new Forecaster(grid, causes, future, question, new StageShare(grid, periods, question.rounds))
                : null;
    }

    /**
     * The plan has the step's features by slot, if they are known.
     *
     * @return null if labels that span dozens of orders of magnitude have overflowed the smoothers' floats
     */
    public @Nullable Answer at(long local, double @Nullable [] plan, Opinion stages) {
        int position = Math.max(grid.size(), grid.position(local));
        int distance = position - (grid.size() - 1);
        Extrapolation.Point point = future.at(position);
        Causes.Caused caused = causes.apply(point.forecast(), position, plan);
        double centre = question.bounds.clip(caused.mean() + (lacksFeatures ? stages.planEffect() : 0));
        double error = future.errors.size(distance, position, future.beyondZero(centre)) * future.optimism(distance);
        double scale = Math.hypot(Math.hypot(error, caused.doubt()), point.disagreement());
        double share = stageShare.of(
                distance,
                centre,
                scale,
                future.zeros.chance(centre),
                caused.isSpecial() || future.endsInBreak(),
                stages);
        double own = prediction(centre, scale, caused.isClosed());
        centre = question.bounds.clip(centre + share * (stages.prediction() - own));
        scale = stageShare.mixedError(share, scale, stages);
        Answer answer = new Answer(
                prediction(centre, scale, caused.isClosed()),
                distribution(centre, scale, caused.isClosed()),
                future.correlation.at(distance));
        return Double.isFinite(answer.prediction + centre + scale + future.errors.bias + answer.correlation)
                ? answer
                : null;
    }

    private Distribution distribution(double centre, double scale, boolean isClosed) {
        double zero = isClosed ? 1 : future.zeros.chance(centre);
        return new Distribution(future.beyondZero(centre), scale, future.errors.shape, zero, isWhole, question.bounds);
    }

    private double prediction(double centre, double scale, boolean isClosed) {
        if (!Double.isNaN(question.level)) {
            return distribution(centre, scale, isClosed).quantile(question.level);
        }
        return question.bounds.clip(
                isClosed ? 0 : (centre + (1 - future.zeros.chance(centre)) * scale * future.errors.bias));
    }
}
