package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.Items;
import io.otol.core.internal.forecast.Replanning;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.outcome.BacktestScores;
import io.otol.core.internal.outcome.Backtests;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.outcome.Planning;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.stage.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps a few of its model's own forecasts, and scores them as their labels come. */
public final class BacktestMonitor extends Monitor {
    /** Farther steps are not scored, which bounds the state. */
    private static final int MOST_STEPS = 1000;

    private static final int MOST_OPEN = 3;

    /** A key is held to its forecasts once it has had a season and a half, but within these numbers of labels. */
    private static final int FEWEST_LABELS = 8;

    private static final int ENOUGH_IN_A_DAY = 300;
    private static final int ENOUGH_IN_A_YEAR = 18;

    /**
     * A forecast costs as much as many events, and more as the history grows. So the pause between two is the key's age over
     * the first of these, and at most the second, unless that would keep too many open.
     */
    private static final int AGE_PER_PAUSE = 12;

    private static final int LONGEST_PAUSE = 256;

    /** Up to so many labels a fit is cheap, and forecasts with and without plans start together. Later they take turns. */
    private static final int MOST_FOR_BOTH = 300;

    public final int steps;
    private final Backtests scores = new Backtests();
    private final List<OpenForecast> open = new ArrayList<>();
    private long labels;
    private long lastOpened;

    /** A hash of the first features, and whether any have differed since. */
    private int firstFeatures;

    private boolean featuresVary;
    private boolean wasPlanned;

    /** The mean absolute error of the seasonal naive rule, or of the last label until there is a season. */
    private double unit;

    private long unitCount;
    private boolean isUnitSeasonal;

    BacktestMonitor(Config config) {
        steps = Math.min(MOST_STEPS, config.forecasting().steps());
    }

    public Backtests scores() {
        return scores;
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        Moment moment = outcome.moment;
        if (moment == null || moment.order() == Moment.Order.STRAY) {
            return;
        }
        labels++;
        followUnit(outcome, moment.cadence());
        followFeatures(example.features());
        List<BacktestScores.Check> checks = new ArrayList<>();
        open.forEach(forecast -> forecast.check(outcome, moment, checks));
        outcome.setChecks(checks);
        scores.add(checks);
        if (moment.order() == Moment.Order.LATEST) {
            open.removeIf(forecast -> forecast.isOverAt(moment.time()));
        }
    }

    private void followFeatures(Fields features) {
        if (!featuresVary) {
            int hash = Objects.hash(
                    Arrays.hashCode(features.values()),
                    Arrays.hashCode(features.categories()),
                    features.bags().stream().map(Items::items).toList());
            firstFeatures = labels == 1 ? hash : firstFeatures;
            featuresVary = hash != firstFeatures;
        }
    }

    public boolean needsStageEffect() {
        return open.stream().anyMatch(OpenForecast::needsStageEffect);
    }

    private void followUnit(OutcomeData outcome, Cadence cadence) {
        double[] guesses = outcome.forecast.guesses;
        double seasonal =
                guesses.length == 0 ? Double.NaN : seasonal(Arrays.copyOfRange(guesses, 1, guesses.length), cadence);
        if (!Double.isNaN(seasonal) && !isUnitSeasonal) {
            isUnitSeasonal = true;
            unitCount = 0;
        }
        double naive = isUnitSeasonal ? seasonal : outcome.forecast.lastLabel;
        if (!Double.isNaN(naive)) {
            unit = Ewma.over(unit, Math.abs(outcome.label - naive), (double) ++unitCount);
        }
    }

    /** Of the labels a day, a week and a year before: that of the step's shortest season. NaN if it is not known. */
    @SuppressWarnings("EnumOrdinal")
    private static double seasonal(double[] labels, Cadence cadence) {
        int period = Period.shortestFor(cadence).ordinal();
        return period < labels.length ? labels[period] : Double.NaN;
    }

    /** The forecasts that the model is to make now, for {@link #open}. */
    public List<Planning> takeDue(Cadence cadence, String key, boolean hasPlans) {
        Period season = Period.shortestFor(cadence);
        double youth = Math.min(
                season == Period.DAY ? ENOUGH_IN_A_DAY : ENOUGH_IN_A_YEAR,
                1.5 * season.millis() / Math.max(1, cadence.millis()));
        long pause = pause();
        // By hash, so that the forecasts start neither all on one weekday nor on the same days for all keys.
        boolean isDue = lastOpened == 0
                ? labels >= Math.max(FEWEST_LABELS, youth)
                : labels - lastOpened >= pause + Math.floorMod(Hashing.mix(lastOpened + key.hashCode()), pause / 2 + 1);
        boolean makesBoth = featuresVary && !hasPlans && labels <= MOST_FOR_BOTH;
        if (!isDue || open.size() >= (makesBoth ? 2 : 1) * MOST_OPEN) {
            return List.of();
        }
        lastOpened = labels;
        if (!featuresVary || hasPlans) {
            return List.of(Planning.EITHER);
        }
        wasPlanned = !wasPlanned;
        return makesBoth
                ? List.of(Planning.UNPLANNED, Planning.PLANNED)
                : List.of(wasPlanned ? Planning.PLANNED : Planning.UNPLANNED);
    }

    private long pause() {
        return Math.max((steps + MOST_OPEN - 1) / MOST_OPEN, Math.min(LONGEST_PAUSE, labels / AGE_PER_PAUSE));
    }

    public void open(
            Planning kind,
            List<StepForecast> forecast,
            @Nullable Replanning replanning,
            NaiveMonitor naive,
            Cadence cadence) {
        // Weighing it by the pause keeps the many forecasts of a key's youth from deciding the figures.
        double weight = (kind == Planning.EITHER || labels <= MOST_FOR_BOTH ? 1.0 : 2.0) * pause();
        open.add(new OpenForecast(
                kind,
                forecast,
                replanning,
                time -> {
                    double seasonal = seasonal(naive.seasonalLabels(time), cadence);
                    return Double.isNaN(seasonal) ? naive.lastLabel() : seasonal;
                },
                weight,
                unit));
    }

    @Override
    void transfer(StateStream state) {
        scores.transfer(state);
        labels = state.count(labels);
        lastOpened = state.count(lastOpened);
        unit = state.number(unit);
        unitCount = state.count(unitCount);
        isUnitSeasonal = state.flag(isUnitSeasonal);
        state.each(open, OpenForecast::new, state::part);
        firstFeatures = (int) state.signed(firstFeatures);
        featuresVary = state.flag(featuresVary);
        wasPlanned = state.flag(wasPlanned);
    }
}
