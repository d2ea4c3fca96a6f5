package io.otol.core.internal.season;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.InverseErrorMixer;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * Learns how well some forecasts do at each distance, from a few trials that it keeps open until their time comes. It
 * blends the forecasts by that, and knows how large the blend's error is.
 */
public final class HorizonBlend {
    /** Horizons are grouped into bands, which end here. Errors change ever more slowly with the horizon. */
    private static final int[] BAND_ENDS = {1, 4, 16, 64, 256};

    private static final double[] BAND_MIDDLES = {1, 3, 10, 38, 150};
    private static final int BANDS = BAND_ENDS.length;
    /** A trial is a set of forecasts that waits for its label. Far ones wait longer, so those bands have more. */
    private static final int[] BAND_OF_TRIAL = {0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4};

    /** After so many scores a band knows enough to open its trials more seldom. */
    private static final int ENOUGH = 100;

    /** By band: about how many events a free trial then waits. Powers of two. */
    private static final int[] PAUSES = {16, 16, 16, 1, 1};

    /** With this step the last band still spans most of a day. */
    private static final long FINEST_STEP = 5 * Cadence.MINUTE;

    private static final long FREE = Long.MIN_VALUE;

    /** In trials. Enough to tell close forecasts apart, and few enough to follow a change. */
    private static final double MEMORY = 300;

    /** A band starts from the one before, as if that were so many trials of its own. */
    private static final double BORROWED = 10;

    /** The nth trial weighs about n to the power of this less 1, because the first ones knew little. */
    private static final double RECENCY = 2.5;

    /** A tenth more error gets a third of the weight. */
    private static final double POWER = 12;

    /** Added to each error, so that exact forecasts tie. */
    private static final double TIE = 1e-6;
    /** An error counts up to so many usual ones, or one outlier would decide the blend. */
    private static final double OUTLIER = 8;

    private final int size;
    private final long[] targets = new long[BAND_OF_TRIAL.length];

    /** For each trial: the forecasts, then their blend. */
    private final float[] trials;

    /** For each band: the mean absolute errors, in the same order. */
    private final float[] errors;

    /** For each band: the mean of its forecasts' errors. It follows from those. */
    private final double[] meanErrors = new double[BANDS];

    private final int[] counts = new int[BANDS];

    @FunctionalInterface
    public interface Forecaster {
        /** Writes them for a local time that lies so many steps after the latest label. */
        void forecast(long local, double distance, double[] out);
    }

    public HorizonBlend(int size) {
        this.size = size;
        trials = new float[targets.length * (size + 1)];
        errors = new float[BANDS * (size + 1)];
        Arrays.fill(targets, FREE);
    }

    /** A distance as the bands count it: in steps, but shrunk if those are so short that the bands would not span a day. */
    public static double reach(double distance, Cadence cadence) {
        double shrinkage = shrinkage(cadence);
        return shrinkage == 1 ? distance : Math.pow(distance, shrinkage);
    }

    private static double shrinkage(Cadence cadence) {
        double last = BAND_ENDS[BANDS - 1];
        return cadence.millis() >= FINEST_STEP || !cadence.isKnown()
                ? 1
                : Math.log(last) / Math.log(last * FINEST_STEP / cadence.millis());
    }

    private static int steps(int reach, Cadence cadence) {
        double shrinkage = shrinkage(cadence);
        return shrinkage == 1 ? reach : (int) Math.round(Math.pow(reach, 1 / shrinkage));
    }

    /** The forecasts, weighed by how they have done at this reach. The last argument is scratch. */
    public double blend(double[] forecasts, double reach, double[] weights) {
        int band = band(reach);
        Arrays.fill(weights, 0, size, 1);
        double evidence = 0;
        for (int b = 0; b <= band; b++) {
            double usual = meanErrors[b];
            if (usual > 0) {
                double share = evidence == 0 ? 1 : counts[b] / (counts[b] + BORROWED);
                double unit = 1 / usual;
                for (int i = 0, first = b * (size + 1); i < size; i++) {
                    weights[i] += share * (errors[first + i] * unit + TIE - weights[i]);
                }
                evidence += counts[b];
            }
        }
        double total = InverseErrorMixer.weigh(weights, size, POWER);
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += weights[i] * forecasts[i];
        }
        return sum / total;
    }

    private static int band(double reach) {
        int band = 0;
        while (band < BANDS - 1 && reach > BAND_ENDS[band] + 0.5) {
            band++;
        }
        return band;
    }

    private double meanError(int band) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += errors[band * (size + 1) + i];
        }
        return sum / size;
    }

    /** The blend's mean absolute error at a reach. It never falls with the reach, and is 0 while unknown. */
    public double error(double reach) {
        double error = 0;
        double from = 1;
        double power = 0.5;
        for (int band = 0; band < BANDS; band++) {
            double middle = BAND_MIDDLES[band];
            double own = errors[band * (size + 1) + size];
            // Without trials of its own, a band takes it that errors go on growing as they have.
            double guess = error * Math.pow(middle / from, power);
            double next = error == 0
                    ? own
                    : Math.max(error, guess + counts[band] / (counts[band] + BORROWED) * (own - guess));
            if (error > 0) {
                power = Math.log(next / error) / Math.log(middle / from);
                if (reach <= middle) {
                    return error * Math.pow(Math.max(1, reach / from), power);
                }
                power = Vectors.clamp(power, 0.05, 0.75);
            }
            error = next;
            from = middle;
        }
        return error * Math.pow(Math.max(1, reach / from), power);
    }

    /** Scores forecasts that were made at a reach, and their blend. */
    public void score(double[] forecasts, double blend, double reach, double label) {
        int band = band(reach);
        double usual = meanErrors[band];
        double cap = usual > 0 && counts[band] > 2 ? OUTLIER * usual : Float.MAX_VALUE;
        counts[band] = (int) Math.min(counts[band] + 1, MEMORY);
        float rate = (float) (RECENCY / (counts[band] + RECENCY - 1));
        int first = band * (size + 1);
        for (int i = 0; i < size; i++) {
            follow(first + i, label - forecasts[i], cap, rate);
        }
        follow(first + size, label - blend, cap, rate);
        meanErrors[band] = meanError(band);
    }

    private void follow(int at, double miss, double cap, float rate) {
        double error = Math.abs(miss);
        errors[at] += rate * ((float) (error < cap ? error : cap) - errors[at]);
    }

    /** Scores the trials that were for this moment, and drops those that it has passed. The last argument is scratch. */
    public void settle(Moment moment, double label, double[] forecasts) {
        long step = moment.cadence().millis();
        for (int trial = 0; trial < targets.length; trial++) {
            if (targets[trial] == FREE) {
                continue;
            }
            int end = BAND_ENDS[BAND_OF_TRIAL[trial]];
            long left = targets[trial] - moment.local();
            if (2 * Math.abs(left) <= step) {
                for (int i = 0; i < size; i++) {
                    forecasts[i] = trials[trial * (size + 1) + i];
                }
                score(forecasts, trials[trial * (size + 1) + size], end, label);
            }
            if (2 * left <= step || (double) left >= (steps(end, moment.cadence()) + 2.0) * step) {
                targets[trial] = FREE;
            }
        }
    }

    /** Opens a trial from this moment for each one that has ended. The last two arguments are scratch. */
    public void open(Moment moment, Forecaster forecaster, double[] forecasts, double[] weights) {
        for (int trial = 0; trial < targets.length; trial++) {
            int band = BAND_OF_TRIAL[trial];
            if (targets[trial] != FREE || rests(band, moment.time() - trial)) {
                continue;
            }
            int start = band == 0 ? 0 : BAND_ENDS[band - 1];
            // By hash, so that no period in the data falls in step with the trials.
            int reach = start + 1 + Math.floorMod(Hashing.mix(moment.time() + trial), BAND_ENDS[band] - start);
            int distance = steps(reach, moment.cadence());
            targets[trial] = moment.cadence().after(moment.local(), distance);
            forecaster.forecast(targets[trial], distance, forecasts);
            for (int i = 0; i < size; i++) {
                trials[trial * (size + 1) + i] = (float) forecasts[i];
            }
            trials[trial * (size + 1) + size] = (float) blend(forecasts, reach, weights);
        }
    }

    /** Near trials end quickly and would take most of the time, so a band that knows enough opens them more seldom. */
    private boolean rests(int band, long seed) {
        return counts[band] >= ENOUGH && (Hashing.mix(~seed) & (PAUSES[band] - 1)) != 0;
    }

    public void transfer(StateStream state) {
        for (int trial = 0; trial < targets.length; trial++) {
            if (state.flag(targets[trial] != FREE)) {
                targets[trial] = state.signed(targets[trial]);
                state.floats(trials, trial * (size + 1), size + 1);
            }
        }
        Arrays.setAll(counts, band -> state.size(counts[band]));
        state.floats(errors, 0, errors.length);
        Arrays.setAll(meanErrors, this::meanError);
    }
}
