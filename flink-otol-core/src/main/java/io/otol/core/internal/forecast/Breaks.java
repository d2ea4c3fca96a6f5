package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A series' outliers and level shifts. Both begin with a label far from those before it. A short run of such labels is
 * outliers, and one that lasts is a shift. A run that the series ends in is judged by its length and by how earlier ones ended.
 */
final class Breaks {
    /** A break is so many times the move that nine in ten stay under: five deviations of a bell curve. */
    private static final double FAR = 3;

    private static final int LONGEST_OUTLIER = 2;

    /** A shift has lasted so many steps, and for steps under a day also a turn of the shortest period. */
    private static final int SHORTEST_SHIFT = 4;

    /** A run has come to stay after so many times that. */
    private static final int SETTLED = 3;

    /** A label is compared with the median of so many before it. */
    private static final int RECENT = 3;

    /** The share of the variance that a lone step explains. Of a sine or a ramp it is at most 0.81. */
    private static final double ONE_STEP = 0.9;

    /** Up to so many episodes, such as a lockdown, are left out: the smoothers would take them for a season. More are part of the series. */
    private static final int MOST_EPISODES = 2;

    /** The labels without the outliers. */
    final double[] labels;

    /** The first step of each new level. */
    final List<Integer> shifts = new ArrayList<>();

    /** The steps with a label, and at each the label without its season. */
    private final int[] steps;

    private final double[] plain;
    private final int shortestShift;
    private final int[] periods;
    /** The usual change in a step. */
    private final double drift;

    /** The runs that were too long for outliers, and are over. */
    private final List<int[]> episodes = new ArrayList<>();

    private int outliers;
    private int passingShifts;
    private boolean isAtEnd;

    Breaks(double[] given, int[] periods, boolean isSubDaily) {
        this.periods = periods;
        labels = given.clone();
        steps = IntStream.range(0, given.length)
                .filter(t -> !Double.isNaN(given[t]))
                .toArray();
        shortestShift = Math.max(SHORTEST_SHIFT, !isSubDaily ? 0 : periods.length == 0 ? given.length / 8 : periods[0]);
        double[] best = given;
        double least = Double.POSITIVE_INFINITY;
        for (Link link : Link.suiting(given)) {
            double[] linked = link.of(given);
            Decomposition parts = new Decomposition(linked, periods, Decomposition.Fit.ROBUST);
            double error = link.error(given, parts.residuals());
            if (error < least) {
                least = error;
                best = Samples.of(steps.length, i -> linked[steps[i]] - parts.season(steps[i]));
            }
        }
        plain = best;
        int lag = Math.max(1, plain.length / 4);
        drift = Samples.quantile(Samples.of(plain.length - lag, i -> plain[i + lag] - plain[i]), 0.5) / lag;
        // Among many zeros, any sale would be an outlier.
        boolean isIntermittent = Samples.count(given, label -> label == 0) > steps.length / 4;
        if (!isIntermittent) {
            scan();
        }
        if (episodes.size() <= MOST_EPISODES) {
            episodes.forEach(episode -> leaveOut(episode[0], episode[1]));
        }
    }

    private void scan() {

        // A median of few turns fits some of them exactly, and so understates the moves.
        double turns =
                periods.length == 0 ? plain.length : Math.max(2, (double) labels.length / periods[periods.length - 1]);
        double far = FAR
                * turns
                / (turns - 1)
                * Samples.sizeQuantile(Samples.of(plain.length, i -> plain[i] - expected(i)), 0.9);
        for (int i = 0; i < plain.length; i++) {
            double from = expected(i);
            double move = plain[i] - from;
            if (Math.abs(move) > far) {
                int end = i + 1;
                while (end < plain.length
                        && end - i < SETTLED * shortestShift
                        && (plain[end] - from - drift * (end - i)) * Math.signum(move)
                                > Math.max(far / 2, Math.abs(move) / 8)) {
                    end++;
                }
                judge(i, end);
                i = end - i > LONGEST_OUTLIER && end < plain.length ? Math.max(end - 1, i + RECENT) : end - 1;
            }
        }
    }

    /** The first labels have none before them, and are compared with those after. */
    private double expected(int i) {
        return i < RECENT
                ? Samples.median(plain, 0, 2 * RECENT + 1) + drift * (i - RECENT)
                : Samples.median(plain, i - RECENT, i) + drift * (RECENT + 1) / 2;
    }

    private void judge(int from, int to) {
        boolean isOpen = to == plain.length;
        int length = to - from;
        if (length <= LONGEST_OUTLIER) {
            if (!isOpen || shifts.size() <= outliers + 1) {
                outliers++;
                isAtEnd |= isOpen;
                leaveOut(from, to);
            }
        } else if (length == SETTLED * shortestShift
                || (isOpen && length >= shortestShift && passingShifts <= shifts.size())) {
            if (from >= RECENT && isStep(from, to)) {
                shifts.add(steps[from]);
                isAtEnd |= from >= plain.length - SETTLED * SETTLED * shortestShift;
            }
        } else {
            passingShifts += length >= shortestShift ? 1 : 0;
            if (!isOpen) {
                episodes.add(new int[] {from, to});
            }
        }
    }

    private void leaveOut(int from, int to) {
        for (int i = from; i < to; i++) {
            labels[steps[i]] = Double.NaN;
            plain[i] = Double.NaN;
        }
    }

    /** A series that takes off also leaves its level, but goes on rising. One that returns from a dip was there before. */
    private boolean isStep(int from, int to) {
        double jump = plain[from] - expected(from);
        int before = Math.max(0, from - SETTLED * shortestShift);
        double lasting =
                Samples.median(plain, from, to) - Samples.median(plain, before, from) - drift * (to - before) / 2;
        return Math.abs(plain[from + shortestShift - 1] - plain[from]) < Math.abs(jump) && lasting / jump > 0.5;
    }

    /** Whether two levels, one after the other, leave next to nothing of a series. In a short one no move stands out enough for a scan. */
    static boolean isOneStep(double[] labels) {
        double[] centred = Samples.centred(labels);
        double before = 0;
        double most = 0;
        for (int split = 1; split <= labels.length - RECENT; split++) {
            before += centred[split - 1];
            most = split < RECENT
                    ? 0
                    : Math.max(most, before * before * labels.length / split / (labels.length - split));
        }
        return most > ONE_STEP * Vectors.dot(centred, centred);
    }

    /** Whether the series ends with an outlier, or not long after a shift. */
    boolean isAtEnd() {
        return isAtEnd;
    }

    /** The sum of the shifts up to each step, on the scale of these values. */
    double[] offsets(double[] linked) {
        double[] offsets = new double[linked.length];
        if (!shifts.isEmpty()) {
            double[] flat = withoutSeasons(linked);
            for (int shift : shifts) {
                double jump = Samples.median(flat, shift, shift + SHORTEST_SHIFT + 1)
                        - Samples.median(flat, shift - SHORTEST_SHIFT, shift);
                for (int t = shift; t < offsets.length && !Double.isNaN(jump); t++) {
                    offsets[t] += jump;
                }
            }
        }
        return offsets;
    }

    private double[] withoutSeasons(double[] linked) {
        Decomposition parts = new Decomposition(linked, periods, Decomposition.Fit.ROBUST);
        return Samples.of(linked.length, t -> linked[t] - parts.season(t));
    }

    /**
     * How badly the seasons on this scale suit the labels since a recent shift, as a negative log likelihood. It tells whether
     * the season has grown with the level, which the trials are too few to show.
     */
    double misfit(Link link) {
        int shift = shifts.isEmpty() ? 0 : shifts.get(shifts.size() - 1);
        if (!isAtEnd || shift < labels.length - SETTLED * SETTLED * shortestShift || shift == 0) {
            return 0;
        }
        double[] since = Arrays.copyOfRange(withoutSeasons(link.of(labels)), shift, labels.length);
        double level = Samples.median(since, 0, since.length);
        double error = link.error(
                Arrays.copyOfRange(labels, shift, labels.length), Samples.of(since.length, t -> since[t] - level));
        return error > 0 ? Samples.count(since) * Math.log(error) : -Double.MAX_VALUE;
    }
}
