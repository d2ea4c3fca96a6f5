package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Every smoother's forecasts from earlier steps of a series, at several distances: an evaluation on a rolling origin. */
final class Trials {
    /** A distance is tried if the series is so many times as long. */
    private static final int REACHES = 3;

    /** The share of a series that the smoothers get to settle in. */
    private static final double WARM_UP = 0.2;

    /** The age of an origin grows with this power of its rank. */
    private static final double CROWDING = 1.3;

    /** In steps. Errors change ever more slowly with the distance. */
    private static final int[] DISTANCES = {1, 2, 3, 5, 8, 12, 18, 26, 40, 60, 100, 170, 280};

    private static final int MOST_ORIGINS = 96;

    /** The distances that the series is long enough for. */
    final int[] distances;

    final List<Trial> all = new ArrayList<>();

    /** What forecasts and labels are counted from, so that floats hold them. */
    final double centre;

    final int smoothers;

    /** How many the series has. */
    final int labels;

    private final List<HoltWinters> banks;

    /**
     * One forecast by every smoother.
     *
     * @param band the place of its distance in {@link #distances}
     * @param recency its weight, which is 1 for the latest
     */
    record Trial(int origin, int band, int target, double label, double recency, float[] forecasts) {}

    /** It leaves the smoothers at the end of the series. */
    Trials(double[] labels, List<HoltWinters> banks, int longestPeriod) {
        this.banks = banks;
        int size = labels.length;
        this.labels = Samples.count(labels);
        smoothers = banks.stream().mapToInt(bank -> bank.smoothers.size()).sum();
        double recent = Samples.median(labels, size - MOST_ORIGINS, size);
        centre = Double.isNaN(recent) ? Samples.mean(labels) : recent;
        distances = Arrays.stream(DISTANCES)
                .filter(distance -> distance <= Math.max(1, size / REACHES))
                .toArray();
        // In its first turn a season's slots are known only from the future.
        int span = size - 1 - Math.max(Math.max(2, longestPeriod - 1), (int) (size * WARM_UP));
        int origins = Math.min(MOST_ORIGINS, span);
        double memory = span / 2.0;
        for (int left = origins; left > 0; left--) {
            // Origins lie closer together towards the end, and by hash so that none falls in step with a season.
            int nearest = age(left - 1, origins, span) + 1;
            int width = age(left, origins, span) - nearest + 1;
            int origin = size - 1 - nearest - Math.floorMod(Hashing.mix(left), width);
            banks.forEach(bank -> bank.advanceTo(origin));
            for (int band = 0; band < distances.length; band++) {
                int target = origin + distances[band];
                if (target < size && !Double.isNaN(labels[target]) && !Double.isNaN(labels[origin])) {
                    all.add(new Trial(
                            origin,
                            band,
                            target,
                            labels[target],
                            Math.exp((target + 1 - size) / memory),
                            forecasts(target)));
                }
            }
        }
        banks.forEach(bank -> bank.advanceTo(size - 1));
    }

    private static int age(int rank, int origins, int span) {
        return rank + (int) ((span - origins) * Math.pow((double) rank / origins, CROWDING));
    }

    /** Every smoother's forecast from where it stands, counted from the centre. */
    float[] forecasts(int target) {
        float[] forecasts = new float[smoothers];
        int from = 0;
        for (HoltWinters bank : banks) {
            bank.forecast(target, forecasts, from, centre);
            from += bank.smoothers.size();
        }
        return forecasts;
    }

    /** Where a distance lies among those that were tried, as a band with a fraction. */
    double band(int distance) {
        for (int band = 1; band < distances.length; band++) {
            if (distance <= distances[band]) {
                return band
                        - (double) (distances[band] - Math.max(1, distance)) / (distances[band] - distances[band - 1]);
            }
        }
        return distances.length - 1;
    }
}
