package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.quantile.ErrorShape;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The errors of the smoothers' blend, as its trials show them. An error's size is a product of three factors: one for the
 * distance, a power of the forecast, and one for the slot of the shortest period. What is left has one shape.
 */
final class ErrorModel {
    /** Priors, each as so many independent errors: a logistic shape, and a band's growth. */
    private static final double SHAPE_PRIOR = 60;

    private static final double BAND_PRIOR = 5;

    /** The variance of an error's size over its squared mean: 0.57 for a bell curve, and more here for heavy tails and caution. */
    private static final double SLOT_NOISE = 1.5;

    /** Labels that cannot be negative are taken to be skewed by this share of their relative error, up to a limit. */
    private static final double SKEW = 0.7;

    private static final double MOST_SKEW = 0.5;

    /** Errors grow with a power of the distance, which is 0 for noise and a half for a random walk. */
    private static final double FIRST_GROWTH = 0.2;

    private static final double LEAST_GROWTH = 0.03;
    private static final double MOST_GROWTH = 0.8;

    /** A median of standard errors counts beyond the root of this over their number: about two of its own deviations. */
    private static final double MEDIAN_DOUBT = 4;

    /** The powers of the forecast that are tried: errors of one size, those of counts, and those in proportion. */
    private static final double[] POWERS = {0, 0.5, 1};

    /** In usual errors. One typing mistake among the outliers must not set the mean. */
    private static final double WILDEST_SPIKE = 30;

    private static final int MOST_SLOTS = 24;

    /** A forecast's size is at least this share of the usual, since errors do not vanish with it. */
    private static final double FLOOR = 0.03;

    private final Trials trials;
    private final List<Miss> misses;
    private final double usual;
    private final int period;
    double power;
    private final double[] byBand;
    private final double[] bySlot;

    private double growth;

    /** Of errors in units of their expected size. */
    final ErrorShape shape;

    /** The mean of that shape: positive where the blend is nearer to the median than to the mean. */
    final double bias;

    /** One trial's forecast and its error. */
    record Miss(Trials.Trial trial, double forecast, double error) {}

    /** @param spikes the outliers, which no trial has */
    ErrorModel(
            Trials trials,
            List<Miss> misses,
            List<Miss> spikes,
            double[] evidence,
            int period,
            boolean followsLevel,
            boolean isIntermittent) {
        this.trials = trials;
        this.misses = misses;
        this.period = period;
        usual = misses.stream()
                .mapToDouble(miss -> Math.abs(miss.forecast))
                .average()
                .orElse(0);
        byBand = new double[trials.distances.length];
        bySlot = Samples.of(Math.min(period, MOST_SLOTS), slot -> 1);
        if (followsLevel && usual > 0) {
            fitPower();
        }
        double[] sizes =
                Samples.of(misses.size(), i -> Math.abs(misses.get(i).error) / byLevel(misses.get(i).forecast));
        fitBands(sizes, evidence);
        double labels = (double)
                misses.stream().mapToInt(miss -> miss.trial.target()).distinct().count();
        fitSlots(sizes, labels);
        double[] standard = Samples.of(
                sizes.length,
                i -> sizes[i] == 0
                        ? 0
                        : Math.copySign(sizes[i], misses.get(i).error)
                                / byBand[misses.get(i).trial.band()]
                                / bySlot[slot(misses.get(i).trial.target())]);

        float[] sorted = withSpikes(centred(standard, evidence[0]), spikes);
        shape = new ErrorShape(
                sorted,
                sorted.length,
                labels / (labels + SHAPE_PRIOR),
                followsLevel && usual > 0 ? Math.min(MOST_SKEW, SKEW * byBand[0] / usual) : 0);
        double mean = IntStream.range(0, sorted.length)
                .mapToDouble(i -> sorted[i])
                .average()
                .orElse(0);
        // The prior's skew counts only as far as the errors bear it out.
        bias = shape.trust() * mean
                + (isIntermittent ? 0 : Vectors.clamp((1 - shape.trust()) * mean, 0, shape.priorMean()));
    }

    private double byLevel(double forecast) {
        double size = FLOOR + Math.abs(forecast) / usual;
        return power == 0 ? 1 : power == 1 ? size : Math.pow(size, power);
    }

    /** The mean of the powers by their likelihoods. */
    private void fitPower() {
        double[] scores = new double[POWERS.length];
        double[] counts = new double[byBand.length];
        double[][] sums = new double[POWERS.length][byBand.length];
        double logs = 0;
        for (Miss miss : misses) {
            double size = FLOOR + Math.abs(miss.forecast) / usual;
            int band = miss.trial.band();
            counts[band]++;
            logs += Math.log(size);
            sums[0][band] += Math.abs(miss.error);
            sums[1][band] += Math.abs(miss.error) / Math.sqrt(size);
            sums[2][band] += Math.abs(miss.error) / size;
        }
        for (int i = 0; i < POWERS.length; i++) {
            scores[i] = POWERS[i] * logs;
            for (int band = 0; band < counts.length; band++) {
                scores[i] += sums[i][band] > 0 ? counts[band] * Math.log(sums[i][band]) : 0;
            }
        }
        double least = Arrays.stream(scores).min().orElse(0);
        // Each label is the target of a trial in every band.
        double[] merits = Samples.of(scores.length, i -> Math.exp((least - scores[i]) / byBand.length));
        power = Vectors.dot(merits, POWERS) / Arrays.stream(merits).sum();
    }

    /** Each band's growth over the one before is drawn towards that of the bands before it, and is never negative. */
    private void fitBands(double[] sizes, double[] evidence) {
        double[] weights = new double[byBand.length];
        double[] means = new double[byBand.length];
        for (int i = 0; i < sizes.length; i++) {
            Trials.Trial trial = misses.get(i).trial;
            double weight = trial.recency() * trial.recency();
            weights[trial.band()] += weight;
            means[trial.band()] += weight * sizes[i];
        }
        Arrays.setAll(means, band -> means[band] / weights[band]);
        byBand[0] = misses.isEmpty() ? 0 : Double.isNaN(means[0]) ? Samples.mean(means) : means[0];
        growth = FIRST_GROWTH;
        for (int band = 1; band < byBand.length; band++) {
            double ratio = (double) trials.distances[band] / trials.distances[band - 1];
            double guess = byBand[band - 1] * Math.pow(ratio, growth);
            double trust = Double.isNaN(means[band]) ? 0 : evidence[band] / (evidence[band] + BAND_PRIOR);
            byBand[band] = Math.max(byBand[band - 1], trust == 0 ? guess : guess + trust * (means[band] - guess));
            if (byBand[0] > 0) {
                growth = Vectors.clamp(
                        Math.log(byBand[band] / byBand[0]) / Math.log(trials.distances[band]),
                        LEAST_GROWTH,
                        MOST_GROWTH);
            }
        }
    }

    private int slot(int position) {
        return position % period * bySlot.length / period;
    }

    private void fitSlots(double[] sizes, double labels) {
        double[] sums = new double[bySlot.length];
        double[] counts = new double[bySlot.length];

        for (int i = 0; i < sizes.length; i++) {
            Trials.Trial trial = misses.get(i).trial;
            sums[slot(trial.target())] += sizes[i] == 0 ? 0 : sizes[i] / byBand[trial.band()];
            counts[slot(trial.target())]++;
        }
        double repeats = sizes.length / Math.max(1, labels);
        double mean = Arrays.stream(sums).sum() / sizes.length;
        double between = 0;
        for (int slot = 0; slot < sums.length; slot++) {
            between +=
                    counts[slot] == 0 ? 0 : counts[slot] / repeats * Math.pow(sums[slot] / counts[slot] / mean - 1, 2);
        }
        // As in James and Stein: the slots differ only as far as that is more than chance would give.
        double credibility = 1 - SLOT_NOISE * sums.length / between;
        if (credibility > 0) {
            Arrays.setAll(
                    bySlot, slot -> 1 + credibility * ((sums[slot] / mean + repeats) / (counts[slot] + repeats) - 1));
        }
    }

    /** Each band's errors around their own median, sorted: that a series has long outrun its forecasts says little of the future.
     * The nearest band's median is kept if it stands clear of chance, as under skewed noise. */
    private float[] centred(double[] standard, double evidence) {
        double[] medians = new double[byBand.length];
        for (int band = 0; band < medians.length; band++) {
            int own = band;
            medians[band] = Samples.quantile(
                    IntStream.range(0, standard.length)
                            .filter(i -> misses.get(i).trial.band() == own)
                            .mapToDouble(i -> standard[i])
                            .toArray(),
                    0.5);
        }
        double kept = Samples.garrote(medians[0], MEDIAN_DOUBT / Math.max(1, evidence));
        float[] sorted = new float[standard.length];
        for (int i = 0; i < sorted.length; i++) {
            sorted[i] = (float) (standard[i] - medians[misses.get(i).trial.band()] + kept);
        }
        Arrays.sort(sorted);
        return sorted;
    }

    /** Each counts as often as a label of the series does among the trials. */
    private float[] withSpikes(float[] errors, List<Miss> spikes) {
        int count = (int) Math.round((double) errors.length * spikes.size() / trials.labels);
        float[] all = Arrays.copyOf(errors, errors.length + count);
        for (int i = 0; i < count; i++) {
            Miss spike = spikes.get((int) ((i + 0.5) * spikes.size() / count));
            double size = size(1, spike.trial.target(), spike.forecast);
            all[errors.length + i] =
                    size > 0 ? (float) Vectors.clamp(spike.error / size, -WILDEST_SPIKE, WILDEST_SPIKE) : 0;
        }
        Arrays.sort(all);
        return all;
    }

    /** The share of a band's variance that a nearer band does not have. */
    double grownShare(int nearer, int band) {
        return byBand[band] > 0 ? 1 - Math.pow(byBand[nearer] / byBand[band], 2) : 0;
    }

    /** The mean absolute error of a forecast for a step that lies so far ahead. */
    double size(int distance, int position, double forecast) {

        int farthest = trials.distances[byBand.length - 1];
        double size = distance >= farthest
                ? byBand[byBand.length - 1] * Math.pow((double) distance / farthest, growth)
                : Samples.at(byBand, trials.band(distance));
        return size * byLevel(forecast) * bySlot[slot(position)];
    }
}
