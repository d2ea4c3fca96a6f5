package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the lengths, in steps, at which a series repeats. */
final class Periods {
    /** A season needs so many turns: one to learn it, and most of another to try it. */
    private static final double FEWEST_TURNS = 1.4;

    /** Beside a shorter season, a long one can wait until each of its slots has come twice. */
    static final double FEWEST_LONG_TURNS = 1.9;

    /** Days in a year are left to {@link CalendarEffects}. */
    private static final int MOST_IN_A_YEAR = 53;

    /** A cycle that no calendar suggests needs more turns than a season, and this autocorrelation. */
    private static final int FEWEST_CYCLES = 3;

    private static final double LEAST_CORRELATION = 0.3;

    /** A series that only wanders often looks like a few long cycles, but not so much. */
    private static final double LEAST_LONG_CORRELATION = 0.7;

    /** A cycle within this share of a week or a year from whole ones is the calendar's. */
    private static final double SLACK = 0.04;

    /** In a short series it also needs so many standard errors, since the best of many lags is taken. */
    private static final double SIGNIFICANCE = 4.5;

    /** A multiple of a cycle replaces it only if it leaves less than this share of what the cycle leaves unexplained. */
    private static final double CLEARLY_BETTER = 0.8;

    /** Added to what both leave, so that nearly perfect ones tie. */
    private static final double TIE = 0.02;

    private Periods() {}

    /** At most two, the shortest first. */
    static int[] of(Grid grid, Set<Period> asked) {
        long step = grid.cadence().millis();
        int[] seasons = Arrays.stream(Period.values())
                .filter(period -> asked.isEmpty() || asked.contains(period))
                .filter(period ->
                        period == Period.YEAR ? period.millis() / step <= MOST_IN_A_YEAR : period.millis() % step == 0)
                .mapToInt(period -> (int) Math.round((double) period.millis() / step))
                .filter(length -> length > 1 && FEWEST_TURNS * length <= grid.size())
                .limit(2)
                .toArray();
        if (seasons.length == 2 && FEWEST_LONG_TURNS * seasons[1] > grid.size()) {
            seasons = new int[] {seasons[0]};
        }
        int cycle = asked.isEmpty() && step < Cadence.DAY ? cycle(grid, seasons) : 0;
        return cycle == 0
                ? seasons
                : seasons.length == 0 ? new int[] {cycle} : new int[] {cycle, seasons[seasons.length - 1]};
    }

    /**
     * The periods, with a cycle of any length that the labels show more clearly than the longer season.
     *
     * @param rest the labels without what has a known cause, so that a day of the month or a planned promotion is no cycle
     */
    static int[] withLongCycle(int[] periods, double[] rest, Cadence cadence) {
        int longest = rest.length / FEWEST_CYCLES;
        int[] shortest = Arrays.copyOf(periods, Math.min(1, periods.length));
        double[] news = new Decomposition(rest, shortest, Decomposition.Fit.LINEAR, 2 * longest).residuals();
        double[] correlations = autocorrelations(news, longest + 1);
        int lag = peak(correlations, Math.max(LEAST_LONG_CORRELATION, SIGNIFICANCE / Math.sqrt(Samples.count(news))));
        boolean isKnown = Arrays.stream(periods).anyMatch(period -> period == lag)
                || Stream.of(Period.WEEK, Period.YEAR).anyMatch(period -> {
                    double turns = (double) lag * cadence.millis() / period.millis();
                    return period.millis() > 7 * cadence.millis()
                            && turns > 0.5
                            && Math.abs(turns - Math.rint(turns)) < SLACK;
                })
                || (periods.length > 1
                        && periods[1] <= longest
                        && !isClearlyBetter(correlations[lag], correlations[periods[1]]));
        return lag == 0 || isKnown
                ? periods
                : IntStream.concat(Arrays.stream(shortest), IntStream.of(lag))
                        .sorted()
                        .toArray();
    }

    /** Whether a day, a week or a year has come round, but too lately to be tried. */
    static boolean isInSecondTurn(Grid grid) {
        long step = grid.cadence().millis();

        double turns =
                (double) grid.size() * step / Period.shortestFor(grid.cadence()).millis();
        return turns >= 1 && turns < FEWEST_TURNS;
    }

    /** The lag under a day at which what the seasons leave is most like itself; 0 if there is none. */
    private static int cycle(Grid grid, int[] seasons) {
        int longest = (int) Math.min(
                grid.size() / FEWEST_CYCLES, Cadence.DAY / grid.cadence().millis() - 1);
        // With under two days of labels, the day's own swing must not hide a short cycle.
        int[] windows = seasons.length > 0 ? new int[] {longest} : new int[] {2 * longest, longest / 4};
        for (int window : windows) {
            double[] rest = new Decomposition(grid.labels(), seasons, Decomposition.Fit.LINEAR, window).residuals();
            int lag = peak(
                    autocorrelations(rest, Math.min(longest, window) + 1),
                    Math.max(LEAST_CORRELATION, SIGNIFICANCE / Math.sqrt(Samples.count(rest))));
            if (lag > 0) {
                return lag;
            }
        }
        return 0;
    }

    private static double[] autocorrelations(double[] rest, int longest) {
        double[] values = Samples.of(rest.length, t -> Double.isNaN(rest[t]) ? 0 : rest[t]);
        double[] sums = new double[longest + 1];
        double[] later = new double[sums.length];
        for (int t = 0; t < values.length; t++) {
            int count = Math.min(later.length, values.length - t);
            System.arraycopy(values, t, later, 0, count);
            Arrays.fill(later, count, later.length, 0);
            Vectors.add(values[t], later, sums);
        }
        return Samples.of(sums.length, lag -> sums[lag] / sums[0] * values.length / (values.length - lag));
    }

    /** A peak counts by how far it rises from the lowest point before it: a smooth series is like itself at any short lag. */
    private static int peak(double[] correlations, double least) {
        int best = 0;
        double lowest = 1;
        for (int lag = 1; lag < correlations.length - 1; lag++) {
            double own = correlations[lag];
            lowest = Math.min(lowest, own);
            if (own >= correlations[lag - 1]
                    && own >= correlations[lag + 1]
                    && own - Math.max(0, lowest) > least
                    && (best == 0 || isClearlyBetter(own, correlations[best]))) {
                best = lag;
            }
        }
        return best;
    }

    private static boolean isClearlyBetter(double correlation, double other) {
        return 1 + TIE - correlation < CLEARLY_BETTER * (1 + TIE - other);
    }
}
