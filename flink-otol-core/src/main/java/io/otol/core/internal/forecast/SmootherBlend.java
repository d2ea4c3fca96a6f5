package io.otol.core.internal.forecast;

import io.otol.core.internal.math.InverseErrorMixer;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Weighs the smoothers for each distance, by a power of their errors in the trials. More trials give a higher power. */
final class SmootherBlend {
    /** The power is this times the root of the evidence: after 25 errors, a tenth more error gets a fifth of the weight. */
    private static final double POWER = 3.5;

    /** Where errors are pure noise the power is 1 and this times as high. That fades with a power of their growth. */
    private static final double NOISE_BOOST = 1;

    private static final double NOISE_POWER = 4;

    /** Trials that overlap share their errors, so the evidence falls with this power of the distance. */
    private static final double OVERLAP = 0.7;

    /** The weight of a band's errors in the next band. */
    private static final double NEIGHBOUR = 0.7;

    /** A trial counts as at most so many ordinary ones, or one surprise would decide the weights. */
    private static final double OUTLIER = 2.5;

    private final Trials trials;

    /** By band and smoother. */
    private final float[][] weights;

    /** By band: how many independent errors the weights rest on. */
    final double[] evidence;

    /** With squares, errors are squared: among many zeros, the absolute error would favour any forecast that is too low. */
    SmootherBlend(Trials trials, double[] priors, boolean squares, int size) {
        this.trials = trials;
        int bands = trials.distances.length;
        float[][] errors = new float[bands][trials.smoothers];
        evidence = new double[bands];
        double[] usual = new double[bands];
        double[] totals = new double[trials.all.size()];
        int[] counts = new int[bands];
        int[] spans = new int[bands];
        for (int at = 0; at < totals.length; at++) {
            Trials.Trial trial = trials.all.get(at);
            // Any one smoother shows how surprising a label was.
            totals[at] = Math.abs(trial.label() - trials.centre - trial.forecasts()[trials.smoothers / 3]);
            usual[trial.band()] += (totals[at] - usual[trial.band()]) / ++counts[trial.band()];
            spans[trial.band()] = Math.max(spans[trial.band()], size - trial.target());
        }
        double unit = Arrays.stream(usual).max().orElse(0);
        for (int at = 0; at < totals.length; at++) {
            Trials.Trial trial = trials.all.get(at);
            double most = OUTLIER * usual[trial.band()];
            float weight = (float) (trial.recency() * (totals[at] > most && !squares ? most / totals[at] : 1));
            add(trial, (float) (1 / (unit > 0 ? unit : 1)), weight, squares, errors[trial.band()]);
        }
        double[][] logs = new double[bands][];
        for (int band = 0; band < bands; band++) {

            evidence[band] = Math.min(counts[band], spans[band] / Math.pow(trials.distances[band], OVERLAP));
            logs[band] = logRatios(errors[band], squares);
        }
        // Errors that do not grow with the distance are noise, so that the bands are separate evidence.
        double later = Arrays.stream(usual).skip(1).average().orElse(0);
        double boost = 1 + NOISE_BOOST * (later > usual[0] ? Math.pow(usual[0] / later, NOISE_POWER) : 1);
        weights = new float[bands][];
        Arrays.setAll(weights, band -> weigh(band, logs, priors, boost));
    }

    private void add(Trials.Trial trial, float perUnit, float weight, boolean squares, float[] errors) {
        float label = (float) (trial.label() - trials.centre);
        float[] forecasts = trial.forecasts();
        if (squares) {
            for (int i = 0; i < errors.length; i++) {
                float error = (label - forecasts[i]) * perUnit;
                errors[i] += weight * error * error;
            }
        } else {
            for (int i = 0; i < errors.length; i++) {
                errors[i] += weight * perUnit * Math.abs(label - forecasts[i]);
            }
        }
    }

    /** Of each error to the least. Exact forecasts tie. */
    private static double[] logRatios(float[] errors, boolean squares) {
        double least = IntStream.range(0, errors.length)
                .mapToDouble(i -> errors[i])
                .min()
                .orElse(0);
        return Samples.of(errors.length, i -> Math.log((errors[i] + 1e-9) / (least + 1e-9)) / (squares ? 2 : 1));
    }

    /** A band also heeds the others: the less, the farther off they are. */
    private float[] weigh(int band, double[][] logs, double[] priors, double boost) {
        double[] scores = new double[priors.length];
        double total = 0;
        double count = 0;
        for (int other = 0; other < logs.length; other++) {
            double weight = Math.pow(NEIGHBOUR, Math.abs(other - band)) * Math.sqrt(evidence[other]);
            Vectors.add(weight, logs[other], scores);
            total += weight;
            count += weight * evidence[other];
        }
        double power = total > 0 ? boost * POWER * Math.sqrt(count / total) : 0;
        double share = total > 0 ? 1 / total : 0;
        // The scores are logarithms, so these are the errors' geometric means over the bands.
        double[] errors = Samples.of(priors.length, i -> Math.exp(scores[i] * share));
        InverseErrorMixer.weigh(errors, errors.length, power);
        double[] merits = Samples.of(priors.length, i -> priors[i] * errors[i] + Double.MIN_NORMAL);
        double sum = Arrays.stream(merits).sum();
        float[] shares = new float[merits.length];
        for (int i = 0; i < shares.length; i++) {
            shares[i] = merits[i] < 1e-9 * sum ? 0 : (float) (merits[i] / sum);
        }
        return shares;
    }

    /** In the label's units. The band may have a fraction. */
    double of(float[] forecasts, double band) {
        int below = (int) band;
        double near = dot(weights[below], forecasts);
        return trials.centre
                + (band == below ? near : near + (band - below) * (dot(weights[below + 1], forecasts) - near));
    }

    /** How far the smoothers lie from their blend, on average. */
    double disagreement(float[] forecasts, double band, double blend) {
        float[] shares = weights[(int) Math.round(band)];
        double sum = 0;
        for (int i = 0; i < shares.length; i++) {
            sum += shares[i] * Math.abs(forecasts[i] + trials.centre - blend);
        }
        return sum;
    }

    private static double dot(float[] shares, float[] forecasts) {
        double sum = 0;
        for (int i = 0; i < shares.length; i++) {
            sum += shares[i] * forecasts[i];
        }
        return sum;
    }
}
