package io.otol.core.internal.monitor;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.SortedTimes;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.forecast.Replanning;
import io.otol.core.internal.outcome.BacktestScores;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.outcome.Planning;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.quantile.Range;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A forecast that waits for its labels. */
final class OpenForecast implements StateStream.Stored {
    /** For each step: the prediction, the interval's ends and the seasonal naive forecast. */
    private static final int WIDTH = 4;

    private static final Range NO_RANGE = new Range(0, 0, 0, Map.of());

    private double[] values = {};
    private long[] times = {};
    private long from;
    private double weight;
    private double unit;
    private Planning kind = Planning.EITHER;

    /** Null unless its steps wait for their features too. */
    private @Nullable Replanning replanning;

    /** The sum of all steps; null once a step has gone without its label, or has had two. */
    private @Nullable Range total;

    // Of the steps that have met their labels: their number, the sum of those labels, and how far plans have moved the
    // predictions and the intervals' widths.
    private int met;
    private double labels;
    private double moved;
    private double widened;

    /** A blank one, to be read into. */
    OpenForecast() {}

    OpenForecast(
            Planning kind,
            List<StepForecast> steps,
            @Nullable Replanning replanning,
            LongToDoubleFunction naive,
            double weight,
            double unit) {
        this.kind = kind;
        this.replanning = replanning;
        this.weight = weight;
        this.unit = unit;
        from = steps.get(0).from();
        times = steps.stream().mapToLong(StepForecast::time).toArray();
        values = steps.stream()
                .flatMapToDouble(step -> DoubleStream.of(
                        step.own().prediction(),
                        step.own().lower(),
                        step.own().upper(),
                        naive.applyAsDouble(step.time())))
                .toArray();
        total = steps.get(steps.size() - 1).sum();
    }

    boolean needsStageEffect() {
        return replanning != null && replanning.takesStages();
    }

    boolean isOverAt(long time) {
        return time < from || time >= times[times.length - 1];
    }

    /** Adds what the label shows, if it is that of one of the steps. */
    void check(OutcomeData outcome, Moment moment, List<BacktestScores.Check> checks) {
        int at = SortedTimes.nearest(times, 0, times.length, moment.time());
        if (moment.time() <= from
                || Math.abs(times[at] - moment.time()) > moment.cadence().millis() / 2) {
            return;
        }
        Range usual = stepAt(at);
        Range said = replanning == null
                ? usual
                : replanning.planned(usual, outcome.slots, outcome.stageEffect, outcome.forecast.bounds());
        checks.add(new BacktestScores.Check(kind, at + 1, weight, outcome.label, said, values[WIDTH * at + 3], unit));
        total = at == met++ ? total : null;
        labels += outcome.label;
        moved += said.prediction() - usual.prediction();
        widened += widthOf(said) - widthOf(usual);
        if (total != null && met == times.length) {
            checks.add(
                    new BacktestScores.Check(kind, BacktestScores.Check.TOTAL, weight, labels, replanned(total), 0, 0));
        }
    }

    private Range stepAt(int at) {
        return new Range(values[WIDTH * at], values[WIDTH * at + 1], values[WIDTH * at + 2], Map.of());
    }

    private static double widthOf(Range range) {
        return range.upper() - range.lower();
    }

    /** It moves and widens as its steps have. */
    private Range replanned(Range usual) {
        double width = IntStream.range(0, times.length)
                .mapToDouble(at -> widthOf(stepAt(at)))
                .sum();
        double stretch = width > 0 ? widened / width : 0;
        DoubleUnaryOperator planned = value -> value + moved + stretch * (value - usual.prediction());
        Map<String, Double> quantiles = new LinkedHashMap<>(usual.quantiles());
        quantiles.replaceAll((level, quantile) -> planned.applyAsDouble(quantile));
        return new Range(
                usual.prediction() + moved,
                planned.applyAsDouble(usual.lower()),
                planned.applyAsDouble(usual.upper()),
                quantiles);
    }

    @Override
    public void transfer(StateStream state) {
        values = state.numbers(values);
        from = state.signed(from);
        weight = state.number(weight);
        unit = state.number(unit);
        times = Arrays.copyOf(times, values.length / WIDTH);
        state.times(times, 0, times.length);
        kind = state.constant(kind);
        replanning = state.flag(replanning != null)
                ? requireNonNullElse(replanning, Replanning.OF_STAGES).transfer(state)
                : null;
        if (state.flag(total != null)) {
            total = requireNonNullElse(total, NO_RANGE).transfer(state);
            met = state.size(met);
            labels = state.number(labels);
            moved = state.number(moved);
            widened = state.number(widened);
        }
    }
}
