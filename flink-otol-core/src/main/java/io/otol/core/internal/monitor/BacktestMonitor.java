package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.clock.SortedTimes;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.outcome.BacktestScores;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.outcome.StepForecast;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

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

    private final int steps;
    private final BacktestScores scores = new BacktestScores();
    private final List<Open> open = new ArrayList<>();
    private long labels;
    private long lastOpened;

    /** The mean absolute error of the seasonal naive rule, or of the last label until there is a season. */
    private double unit;

    private long unitCount;
    private boolean isUnitSeasonal;

    /**
     * A forecast that waits for its labels.
     *
     * @param values for each step: the prediction, the interval's ends and the seasonal naive forecast
     */
    private record Open(long from, double weight, double unit, long[] times, double[] values) {
        static final int WIDTH = 4;

        Open transfer(StateStream state) {
            double[] said = state.numbers(values);
            Open stored = new Open(
                    state.signed(from),
                    state.number(weight),
                    state.number(unit),
                    Arrays.copyOf(times, said.length / WIDTH),
                    said);
            state.times(stored.times, 0, stored.times.length);
            return stored;
        }
    }

    BacktestMonitor(Config config) {
        steps = Math.min(MOST_STEPS, config.forecasting().steps());
    }

    public BacktestScores scores() {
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
        long slack = moment.cadence().millis() / 2;
        List<BacktestScores.Check> checks = new ArrayList<>();
        for (Open forecast : open) {
            int at = SortedTimes.nearest(forecast.times, 0, forecast.times.length, moment.time());
            if (moment.time() > forecast.from && Math.abs(forecast.times[at] - moment.time()) <= slack) {
                double[] said = Arrays.copyOfRange(forecast.values, at * Open.WIDTH, (at + 1) * Open.WIDTH);
                boolean covered = said[1] <= outcome.label && outcome.label <= said[2];
                checks.add(new BacktestScores.Check(
                        at + 1, forecast.weight, outcome.label, said[0], covered, said[3], forecast.unit));
            }
        }
        outcome.setChecks(checks);
        scores.add(checks);
        if (moment.order() == Moment.Order.LATEST) {
            open.removeIf(forecast ->
                    moment.time() < forecast.from || moment.time() >= forecast.times[forecast.times.length - 1]);
        }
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

    /** How many steps the model is to forecast now, for {@link #open}; 0 for none. */
    public int stepsDue(Cadence cadence, String key) {
        Period season = Period.shortestFor(cadence);
        double youth = Math.min(
                season == Period.DAY ? ENOUGH_IN_A_DAY : ENOUGH_IN_A_YEAR,
                1.5 * season.millis() / Math.max(1, cadence.millis()));
        long pause = pause();
        // By hash, so that the forecasts start neither all on one weekday nor on the same days for all keys.
        boolean isDue = lastOpened == 0
                ? labels >= Math.max(FEWEST_LABELS, youth)
                : labels - lastOpened >= pause + Math.floorMod(Hashing.mix(lastOpened + key.hashCode()), pause / 2 + 1);
        return isDue && open.size() < MOST_OPEN ? steps : 0;
    }

    private long pause() {
        return Math.max((steps + MOST_OPEN - 1) / MOST_OPEN, Math.min(LONGEST_PAUSE, labels / AGE_PER_PAUSE));
    }

    public void open(List<StepForecast> forecast, NaiveMonitor naive, Cadence cadence) {
        double[] values = new double[Open.WIDTH * forecast.size()];
        int at = 0;
        for (StepForecast step : forecast) {
            double seasonal = seasonal(naive.seasonalLabels(step.time()), cadence);
            values[at++] = step.own().prediction();
            values[at++] = step.own().lower();
            values[at++] = step.own().upper();
            values[at++] = Double.isNaN(seasonal) ? naive.lastLabel() : seasonal;
        }
        if (!forecast.isEmpty()) {
            // Weighing it by the pause keeps the many forecasts of a key's youth from deciding the figures.
            open.add(new Open(
                    forecast.get(0).from(),
                    (double) pause(),
                    unit,
                    forecast.stream().mapToLong(StepForecast::time).toArray(),
                    values));
        }
        lastOpened = labels;
    }

    @Override
    void transfer(StateStream state) {
        scores.transfer(state);
        labels = state.count(labels);
        lastOpened = state.count(lastOpened);
        unit = state.number(unit);
        unitCount = state.count(unitCount);
        isUnitSeasonal = state.flag(isUnitSeasonal);
        state.each(open, () -> new Open(0, 0, 0, new long[0], new double[0]), forecast -> forecast.transfer(state));
    }
}
