package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Holidays;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One forecast of a key, from its history. The model's own stages are a second opinion, which counts by its errors: they
 * remember longer seasons than a history of short steps spans, and know features that it does not keep.
 */
public final class Forecaster {
    /** The odds of the stages where they expect the same error, and the power of the errors' ratio by which those change. */
    private static final double ODDS = 0.45;

    private static final double POWER = 4;

    /** Their odds halve where they lie so many errors off. */
    private static final double APART = 8;

    /** But their odds are so many times higher if they know a longer season, or the only one. */
    private static final double LONG_SIGHT = 5;

    private static final double ONLY_SIGHT = 50;

    /** A history without the season cannot show its errors. So they are taken to be at least this share of the disagreement. */
    private static final double BLIND_SPOT = 0.1;

    /** Those odds then double at a distance of the first of these shares of the history, and grow by at most the second. */
    private static final double SIGHT = 0.06;

    private static final double FARTHEST_SIGHT = 10;

    /** The share of their smaller error that the spread follows. Their own estimate of it is rough. */
    private static final double SHARPENING = 0.3;

    private final Grid grid;
    private final Causes causes;
    private final Extrapolation future;
    private final Question question;
    private final boolean lacksFeatures;
    private final boolean isWhole;

    /** Whether the stages know a season that the history is too short for. */
    private final boolean isShortSighted;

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

    /**
     * What the stages say of a step.
     *
     * @param error their mean absolute error
     * @param planEffect how much of the prediction is due to a plan
     */
    public record Opinion(double prediction, double error, double planEffect) {}

    /** @param correlation of the error with those of the steps before */
    public record Answer(double prediction, Distribution distribution, double correlation) {}

    private Forecaster(Grid grid, Causes causes, Extrapolation future, Question question, boolean isShortSighted) {
        this.isShortSighted = isShortSighted;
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
                ? new Forecaster(grid, causes, future, question, isShortSighted(grid, question.rounds))
                : null;
    }

    private static boolean isShortSighted(Grid grid, long rounds) {
        long step = grid.cadence().millis();
        return Periods.isInSecondTurn(grid)
                || (rounds > Samples.count(grid.labels()) + 1
                        && (step < Cadence.DAY ? Stream.of(Period.DAY, Period.WEEK) : Stream.of(Period.YEAR))
                                .anyMatch(period -> (double) rounds * step > period.millis()
                                        && (double) grid.size() * step < Periods.FEWEST_LONG_TURNS * period.millis()));
    }

    /** The plan has the step's features by slot, if they are known. */
    public Answer at(long local, double @Nullable [] plan, Opinion stages) {
        int position = Math.max(grid.size(), grid.position(local));
        int distance = position - (grid.size() - 1);
        Extrapolation.Point point = future.at(position);
        Causes.Caused caused = causes.apply(point.forecast(), position, plan);
        double centre = question.bounds.clip(caused.mean() + (lacksFeatures ? stages.planEffect : 0));
        double error = future.errors.size(distance, position, future.beyondZero(centre)) * future.optimism(distance);
        double scale = Math.hypot(Math.hypot(error, caused.doubt()), point.disagreement());
        double share = share(distance, centre, scale, caused, stages);
        double own = prediction(centre, scale, caused.isClosed());
        centre = question.bounds.clip(centre + share * (stages.prediction - own));
        scale += share == 0
                ? 0
                : share * (isShortSighted ? stages.error - scale : SHARPENING * Math.min(0, stages.error - scale));
        return new Answer(
                prediction(centre, scale, caused.isClosed()),
                distribution(centre, scale, caused.isClosed()),
                future.correlation.at(distance));
    }

    /** The stages' share of a forecast. */
    private double share(int distance, double centre, double scale, Causes.Caused caused, Opinion stages) {
        boolean isBlind = isShortSighted && future.hasNoSeason();
        // The stages have not had the hindsight to tell an outlier from a shift, or a cause from the level.
        if (((caused.isSpecial() || future.endsInBreak()) && !isBlind) || !(stages.error > 0) || !(scale > 0)) {
            return 0;
        }
        // The stages cut a rare sale off as an outlier, and so fall short of its mean.
        double selling = 1 - future.zeros.chance(centre);
        double own = isBlind ? Math.hypot(scale, BLIND_SPOT * (stages.prediction - centre)) : scale;
        double odds = ODDS
                * selling
                * selling
                * Math.pow(
                        Math.min(own * selling / stages.error, selling < 1 ? 1 / (1 - selling) : Double.MAX_VALUE),
                        POWER);
        double reach = distance / (SIGHT * grid.size());
        double apart = (stages.prediction - centre) / (APART * scale);
        return 1
                - 1
                        / (1
                                + (isShortSighted
                                        ? (isBlind ? ONLY_SIGHT : LONG_SIGHT)
                                                * odds
                                                * (1 + Math.min(FARTHEST_SIGHT, reach * reach))
                                        : odds / (1 + apart * apart)));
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
