package io.otol.core.internal.forecast;

import java.util.Arrays;

/** A series as a trend plus one season for each period, by backfitting. It looks both ways in time. */
final class Decomposition {
    /** Noise counts so many times in a season's credibility: a season that is not there costs more than a faint one gains. */
    private static final double CAUTION = 1.3;

    /** In mean distances from a slot's median. A holiday then hardly moves its weekday. */
    private static final double OUTLIER = 0.8;

    /** The trend's first pass sees part of the season at the ends, and a second one mends that. */
    private static final int PASSES = 2;

    /** A trend is at least so many steps smooth, however short the periods. */
    private static final int LEAST_WINDOW = 13;

    double[] trend;

    /** By period and slot, each around 0. A step's slot is its position's remainder. */
    final double[][] seasons;

    /** By period: the share of the slots' means that is not noise, which the seasons have been multiplied by. */
    final double[] credibility;

    private final double[] values;

    enum Fit {
        /** Means. The residuals are then linear in the series. */
        LINEAR,
        /** Means that cut outliers off, shrunk by their credibility (James and Stein). */
        SHRUNK,
        /** Medians, which no outlier moves. */
        ROBUST
    }

    Decomposition(double[] values, int[] periods, Fit fit) {
        this(values, periods, fit, LEAST_WINDOW);
    }

    /** The periods are in steps, the shortest first. */
    Decomposition(double[] values, int[] periods, Fit fit, int leastWindow) {
        this.values = values;

        seasons = Arrays.stream(periods).mapToObj(double[]::new).toArray(double[][]::new);
        credibility = new double[periods.length];
        int longest = periods.length == 0 ? 1 : periods[periods.length - 1];
        int window = Math.max(1, Math.round((float) leastWindow / longest)) * longest | 1;
        trend = Samples.localLine(values, periods.length == 0 ? window : 2 * window - 1);
        for (int pass = 0; pass < PASSES && periods.length > 0; pass++) {
            double[] rest = Samples.of(values.length, t -> values[t] - trend[t]);
            for (int period = 0; period < periods.length; period++) {
                fitSeason(period, rest, fit);
            }
            trend = Samples.localLine(Samples.of(values.length, t -> values[t] - season(t)), window);
        }
    }

    /** It takes the season out of the rest. */
    private void fitSeason(int period, double[] rest, Fit fit) {
        double[] season = seasons[period];
        int length = season.length;
        for (int slot = 0; slot < length; slot++) {
            int first = slot;
            double[] turns =
                    Samples.of((rest.length - slot + length - 1) / length, turn -> rest[first + turn * length]);
            season[slot] = fit == Fit.ROBUST
                    ? Samples.quantile(turns, 0.5)
                    : fit == Fit.SHRUNK ? Samples.winsorisedMean(turns, OUTLIER) : Samples.mean(turns);
        }
        double centre = Samples.mean(season);
        credibility[period] = fit == Fit.SHRUNK ? credibility(rest, season, centre) : 1;
        Arrays.setAll(season, slot -> Double.isNaN(season[slot]) ? 0 : credibility[period] * (season[slot] - centre));
        for (int t = 0; t < rest.length; t++) {
            rest[t] -= season[t % length];
        }
    }

    /** One less the inverse of the F ratio of an analysis of variance. */
    private static double credibility(double[] rest, double[] means, double centre) {
        double between = 0;
        double within = 0;
        for (int t = 0; t < rest.length; t++) {
            if (!Double.isNaN(rest[t])) {
                double mean = means[t % means.length];
                between += (mean - centre) * (mean - centre);
                within += (rest[t] - mean) * (rest[t] - mean);
            }
        }
        int slots = Samples.count(means);
        double noise = within / Math.max(1, Samples.count(rest) - slots) * (slots - 1);
        return between > 0 ? Math.max(0, 1 - CAUTION * noise / between) : 0;
    }

    /** All seasons together, at any step. */
    double season(int position) {
        double sum = 0;
        for (double[] season : seasons) {
            sum += season[position % season.length];
        }
        return sum;
    }

    double[] residuals() {
        return Samples.of(values.length, t -> values[t] - trend[t] - season(t));
    }
}
