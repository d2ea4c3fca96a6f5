package io.otol.core.internal.forecast;

import io.otol.core.internal.quantile.RunningSum;
import java.util.List;

/** How far a forecast's errors at different steps go together, which sets the spread of their sum. */
final class ErrorCorrelation {
    /** What the errors' growth suggests counts as so many independent errors. */
    private static final double PRIOR = 10;

    /** The prior where errors do not grow. On real sales even those go together a little. */
    private static final double LEAST = 0.03;

    /** The weight of a band's correlation in the next band. */
    private static final double NEIGHBOUR = 0.6;

    /** Trials understate how far a level wanders, since they have chosen the smoothers. So a correlation rises by this factor, as far as errors still grow. */
    private static final double UNSEEN = 3;

    /** Errors that do not grow seem to by this share of their variance, since a band is never taken to be smaller than the one before. */
    private static final double CHANCE_GROWTH = 0.2;

    private final Trials trials;
    private final double[] byBand;

    /** The misses are of all trials, zeros included, in their order. */
    ErrorCorrelation(Trials trials, List<ErrorModel.Miss> misses, ErrorModel sizes, double[] evidence) {
        this.trials = trials;
        int[] distances = trials.distances;
        double[] standard = Samples.of(misses.size(), i -> {
            ErrorModel.Miss miss = misses.get(i);
            double size =
                    sizes.size(distances[miss.trial().band()], miss.trial().target(), miss.forecast());
            return size > 0 ? miss.error() / size : 0;
        });
        double[] products = new double[distances.length];
        double[] squares = new double[distances.length];
        for (int i = 0; i < standard.length; i++) {
            Trials.Trial trial = misses.get(i).trial();
            for (int j = i - 1; j >= 0 && misses.get(j).trial().origin() == trial.origin(); j--) {
                // A nearer trial of the same origin stands for the steps up to the next one.
                int band = misses.get(j).trial().band();
                double steps = distances[band + 1] - distances[band];
                products[trial.band()] += steps * standard[i] * standard[j];
                squares[trial.band()] += steps * (standard[i] * standard[i] + standard[j] * standard[j]) / 2;
            }
        }
        byBand = Samples.of(distances.length, band -> {
            double weights = PRIOR;
            double sum = PRIOR * (LEAST + (RunningSum.COMMON - LEAST) * sizes.grownShare(0, band));
            for (int other = 1; other < distances.length; other++) {
                if (squares[other] > 0) {
                    double weight = evidence[other] * Math.pow(NEIGHBOUR, Math.abs(other - band));
                    sum += weight * products[other] / squares[other];
                    weights += weight;
                }
            }
            double seen = Math.max(0, sum / weights);
            double grown = Math.max(0, sizes.grownShare(Math.max(0, band - 2), band) - CHANCE_GROWTH);
            return Math.min(1, seen + UNSEEN * grown * seen * (1 - seen));
        });
    }

    /** Of the error at a distance with those before it. */
    double at(int distance) {
        return Samples.at(byBand, trials.band(distance));
    }
}
