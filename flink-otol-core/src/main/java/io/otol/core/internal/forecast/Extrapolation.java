package io.otol.core.internal.forecast;

import io.otol.core.internal.quantile.ZeroShare;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The future of a series from which all known causes have been taken out. */
final class Extrapolation {
    /** In steps, at least: the chance of a 0 needs more labels than the level does. */
    private static final int ZERO_MEMORY = 30;

    /** Choosing the weights uses up about so many errors. With none left, errors are a third larger than they seem. */
    private static final double OPTIMISM = 3;

    /** The share of zeros from which errors are squared. */
    private static final double INTERMITTENT = 0.2;

    private final int size;
    private final Breaks breaks;
    private final @Nullable Excursion excursion;
    private final Trials trials;
    private final SmootherBlend blend;
    final ZeroShare zeros = new ZeroShare();
    final ErrorModel errors;
    final ErrorCorrelation correlation;
    private final boolean isNotNegative;

    Extrapolation(double[] given, int[] periods, boolean isSubDaily) {
        size = given.length;

        breaks = new Breaks(given, periods, isSubDaily);
        excursion = isSubDaily ? Excursion.of(given, periods) : null;
        double[] labels = breaks.labels;
        isNotNegative = Samples.count(labels, label -> label < 0) == 0;
        List<Link> links = Link.suiting(labels);
        List<HoltWinters> banks = links.stream()
                .map(link -> new HoltWinters(breaks, link, periods))
                .toList();
        trials = new Trials(labels, banks, periods.length == 0 ? 1 : periods[periods.length - 1]);
        boolean isIntermittent = Samples.count(labels, label -> label == 0) > INTERMITTENT * Samples.count(labels);
        Decomposition smooth = new Decomposition(labels, periods, Decomposition.Fit.SHRUNK, ZERO_MEMORY);

        blend = new SmootherBlend(trials, priors(links, banks, isIntermittent), isIntermittent, size);
        double fade = 1 - 1 / Math.max(ZERO_MEMORY, size / 4.0);
        for (int t = 0; t < size; t++) {
            if (!Double.isNaN(labels[t])) {
                zeros.add(smooth.trend[t] + smooth.season(t), labels[t], fade);
            }
        }
        List<ErrorModel.Miss> misses = trials.all.stream()
                .map(trial -> miss(trial, clip(blend.of(trial.forecasts(), trial.band()))))
                .toList();
        errors = new ErrorModel(
                trials,
                beyondZero(misses),
                spikes(given, labels, smooth),
                blend.evidence,
                periods.length == 0 ? 1 : periods[0],
                isNotNegative,
                isIntermittent);
        correlation = new ErrorCorrelation(trials, misses, errors, blend.evidence);
    }

    /** The outliers, if they keep coming. They must not move the level, but are part of what the future holds. */
    private List<ErrorModel.Miss> spikes(double[] given, double[] labels, Decomposition smooth) {
        List<ErrorModel.Miss> spikes = IntStream.range(0, size)
                .filter(t -> Double.isNaN(labels[t]) && !Double.isNaN(given[t]))
                .mapToObj(t -> miss(
                        new Trials.Trial(t - 1, 0, t, given[t], 1, new float[0]),
                        clip(smooth.trend[t] + smooth.season(t))))
                .toList();
        return spikes.size() < 2 ? List.of() : spikes;
    }

    private double[] priors(List<Link> links, List<HoltWinters> banks, boolean isIntermittent) {
        double[] misfits = links.stream().mapToDouble(breaks::misfit).toArray();
        double least = Arrays.stream(misfits).min().orElse(0);
        return IntStream.range(0, banks.size())
                .boxed()
                .flatMapToDouble(bank -> banks.get(bank).smoothers.stream()
                        .mapToDouble(smoother -> (isIntermittent ? smoother.priorIfIntermittent() : smoother.prior())
                                * Math.exp(least - misfits[bank])))
                .toArray();
    }

    /** Where a label may be 0, those that are not are compared with what they would be then. */
    private List<ErrorModel.Miss> beyondZero(List<ErrorModel.Miss> misses) {
        return misses.stream()
                .filter(miss -> miss.trial().label() != 0 || zeros.chance(miss.forecast()) == 0)
                .map(miss -> miss(miss.trial(), beyondZero(miss.forecast())))
                .toList();
    }

    private static ErrorModel.Miss miss(Trials.Trial trial, double forecast) {
        return new ErrorModel.Miss(trial, forecast, trial.label() - forecast);
    }

    private double clip(double forecast) {
        return isNotNegative ? Math.max(0, forecast) : forecast;
    }

    /** The mean of a label that is not 0, given the mean of all. */
    double beyondZero(double mean) {
        double zero = zeros.chance(mean);
        return zero == 0 ? mean : zero < 1 ? mean / (1 - zero) : 0;
    }

    Point at(int position) {
        if (excursion != null) {
            Point point = excursion.at(position, position - (size - 1));
            return new Point(clip(point.forecast()), point.disagreement());
        }
        float[] forecasts = trials.forecasts(position);
        double band = trials.band(position - (size - 1));
        double forecast = blend.of(forecasts, band);
        return new Point(clip(forecast), blend.disagreement(forecasts, band, forecast));
    }

    /** Whether the series ends with an outlier or an excursion, or not long after a level shift. */
    boolean endsInBreak() {
        return excursion != null || breaks.isAtEnd();
    }

    /** How much larger errors are than the trials show, which had chosen the weights too. */
    double optimism(int distance) {
        return 1 + OPTIMISM / (Samples.at(blend.evidence, trials.band(distance)) + 3 * OPTIMISM);
    }

    boolean isTried() {
        return !trials.all.isEmpty();
    }
}
