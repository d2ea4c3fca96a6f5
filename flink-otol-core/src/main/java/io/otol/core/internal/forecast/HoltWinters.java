package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Many {@link Smoother}s, run side by side over one series on one scale. Each array has one entry for each of them. */
final class HoltWinters {

    /** It halves the slope of eight labels. */
    private static final double SLOPE_RIDGE = 50;

    /** The first level is the mean of so many labels. */
    private static final int START = 4;

    final List<Smoother> smoothers;
    private final Link link;

    /** The series on the link's scale, less its level shifts, and those shifts. */
    private final double[] values;

    private final double[] offsets;
    private final Decomposition start;
    private final double[] startResiduals;
    private final int count;

    private final double[] alphas;
    private final double[] betas;
    private final double[] dampings;
    private final double[] drifts;
    private final double[] echoes;

    private final double[] levels;
    private final double[] trends;
    private final double[] residuals;
    private final double[] errors;

    private final Season[] seasons;
    private final Map<Integer, double[][]> byDistance = new HashMap<>();

    /** The sums for the least-squares slope of the labels so far. */
    private int seen;

    private double meanTime;
    private double meanValue;
    private double timeSquares;
    private double products;
    private int position = -1;

    /**
     * One period's slots.
     *
     * @param inherited the share of the starting season that each smoother still has
     */
    private record Season(double[][] slots, double[] rates, double[] inherited) {}

    /** Its seasons start from those of the whole series, which is the best start for a short one. */
    HoltWinters(Breaks breaks, Link link, int[] periods) {
        this.link = link;
        smoothers = Smoother.all(periods.length);
        count = smoothers.size();
        double[] linked = link.of(breaks.labels);
        offsets = breaks.offsets(linked);
        values = Samples.of(linked.length, t -> linked[t] - offsets[t]);
        start = new Decomposition(values, periods, Decomposition.Fit.SHRUNK);
        startResiduals = start.residuals();
        alphas = each(Smoother::alpha);
        betas = each(Smoother::beta);
        dampings = each(Smoother::damping);
        drifts = each(Smoother::drift);
        echoes = each(Smoother::echo);
        double first = Samples.mean(IntStream.range(0, values.length)
                .mapToDouble(t -> values[t] - start.season(t))
                .filter(value -> !Double.isNaN(value))
                .limit(START)
                .toArray());
        levels = each(any -> first);
        trends = new double[count];
        residuals = new double[count];
        errors = new double[count];

        seasons = new Season[periods.length];
        Arrays.setAll(
                seasons,
                period -> season(start.seasons[period], each(period == 0 ? Smoother::shortRate : Smoother::longRate)));
    }

    private double[] each(ToDoubleFunction<Smoother> constant) {
        return smoothers.stream().mapToDouble(constant).toArray();
    }

    private Season season(double[] start, double[] rates) {
        double[] has = Samples.of(count, i -> Double.isNaN(rates[i]) ? 0 : 1);
        double[][] slots = new double[start.length][count];
        for (int slot = 0; slot < start.length; slot++) {
            Vectors.add(start[slot], has, slots[slot]);
        }
        return new Season(slots, Samples.of(count, i -> has[i] == 0 ? 0 : rates[i]), has);
    }

    /** Takes in the steps up to this one. */
    void advanceTo(int last) {
        while (position < last) {
            position++;
            double slope = slope();
            for (int i = 0; i < count; i++) {
                trends[i] *= dampings[i];
                levels[i] += trends[i] + drifts[i] * slope;
                residuals[i] *= echoes[i];
            }
            if (!Double.isNaN(values[position])) {
                correct(values[position]);
            }
        }
    }

    private void correct(double value) {
        for (int i = 0; i < count; i++) {
            errors[i] = value - levels[i];
        }
        for (Season season : seasons) {
            Vectors.add(-1, season.slots[position % season.slots.length], errors);
        }
        // A slow level is a plain mean until it has seen as many labels as it remembers.
        double leastAlpha = 1.0 / (seen + START);
        for (int i = 0; i < count; i++) {
            double move = Math.max(alphas[i], leastAlpha) * errors[i];
            levels[i] += move;
            trends[i] += betas[i] * move;
            residuals[i] = errors[i] - move;
        }
        for (Season season : seasons) {
            double[] slot = season.slots[position % season.slots.length];
            double[] rates = season.rates;
            for (int i = 0; i < count; i++) {
                slot[i] += rates[i] * residuals[i];
            }
            if (position % season.slots.length == season.slots.length - 1) {
                Arrays.setAll(season.inherited, i -> season.inherited[i] * (1 - rates[i] * (1 - alphas[i])));
            }
        }
        followSlope(value - start.season(position));
    }

    private void followSlope(double value) {
        double since = position - meanTime;
        meanTime += since / ++seen;
        meanValue += (value - meanValue) / seen;
        timeSquares += since * (position - meanTime);
        products += since * (value - meanValue);
    }

    /** Of the labels so far. A few labels' slope is mostly noise, and is shrunk. */
    private double slope() {
        return products / (timeSquares + SLOPE_RIDGE);
    }

    /** Writes each smoother's forecast for a later step, in the label's units. */
    void forecast(int target, float[] out, int from, double origin) {
        int distance = target - position;
        double[][] growth =
                target < values.length ? byDistance.computeIfAbsent(distance, this::growth) : growth(distance);
        double[] trendSums = growth[0];
        double[] echoesLeft = growth[1];
        // No growth stays exponential for much longer than it has been seen to.
        double drifted = slope() * (link.multiplies() ? position * Math.log1p((double) distance / position) : distance);
        double offset = offsets[position];
        double[] forecasts = errors;
        for (int i = 0; i < count; i++) {
            forecasts[i] =
                    offset + levels[i] + trends[i] * trendSums[i] + drifts[i] * drifted + residuals[i] * echoesLeft[i];
        }
        for (int period = 0; period < seasons.length; period++) {
            Season season = seasons[period];
            Vectors.add(1, season.slots[target % season.slots.length], forecasts);
            if (target < values.length) {
                // A past label has had a part in its own slot's start, which would flatter a trial.
                double turns = Math.max(2, (double) values.length / season.slots.length);
                Vectors.add(
                        -start.credibility[period] * startResiduals[target] / (turns - 1), season.inherited, forecasts);
            }
        }
        toLabels(forecasts, start.trend[position] + offset + start.season(target));
        for (int i = 0; i < count; i++) {
            out[from + i] = (float) (forecasts[i] - origin);
        }
    }

    /** For each smoother: how many times its trend a forecast adds, and how much of its residual. */
    private double[][] growth(int distance) {
        double[][] growth = new double[2][count];
        for (int i = 0; i < count; i++) {
            growth[0][i] =
                    dampings[i] == 0 ? 0 : dampings[i] * (1 - Math.pow(dampings[i], distance)) / (1 - dampings[i]);
            growth[1][i] = echoes[i] == 0 ? 0 : Math.pow(echoes[i], distance);
        }
        return growth;
    }

    /** The exponential by a series around a near value, which is many times faster, and lets no forecast run away. */
    private void toLabels(double[] forecasts, double near) {
        if (link.multiplies()) {
            double unit = Math.exp(near);
            double offset = link.offset();
            for (int i = 0; i < count; i++) {
                double eighth = Math.max(-4, Math.min(4, forecasts[i] - near)) / 8;
                double root = 1 + eighth * (1 + eighth * (0.5 + eighth / 6));
                root *= root;
                root *= root;
                forecasts[i] = unit * root * root - offset;
            }
        }
    }
}
