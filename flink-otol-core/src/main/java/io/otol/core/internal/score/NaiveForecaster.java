package io.otol.core.internal.score;

import static io.otol.core.internal.clock.Cadence.DAY;
import static io.otol.core.internal.clock.Cadence.HOUR;
import static io.otol.core.internal.clock.Cadence.MINUTE;
import static io.otol.core.internal.clock.Cadence.WEEK;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One key's naive rules, other than its last label. */
public final class NaiveForecaster {
    public static final long NO_TIME = Long.MIN_VALUE;

    /** Only keys with about an event a day, or fewer, keep a year of labels: for others it would not pay its bytes. */
    private static final long LEAST_STEP_FOR_YEARS = 20 * HOUR;

    /** Beyond the years 1 to 9999, which keeps differences of times from overflowing. */
    private static final long FARTHEST = 1L << 48;

    /** Under a loss such as the hinge the best constant is not the log odds, but a sure margin like these. */
    private static final double[] SURE_MARGINS = {1, 10};

    /** A repeated class gets a probability of 0.9. */
    private static final double REPEATED_MARGIN = Math.log(9);

    private static final double[] NO_LABELS = {};

    private final Loss loss;
    private long count;
    private double weight;

    /** The labels' mean; or for a loss that wants another constant, that one. */
    private double centre;

    private double usualDistance;
    private double squaredSlope;
    private @Nullable Map<String, Double> classWeights;
    private SeasonalNaive @Nullable [] seasonal;
    private long latest;

    public NaiveForecaster(Loss loss) {
        this.loss = loss;
    }

    /** The constant's score, and then the {@link #seasonalLabels}. */
    public double[] guess(long time) {
        double[] seasonal = seasonalLabels(time);
        double[] guesses = new double[1 + seasonal.length];
        guesses[0] = constant();
        System.arraycopy(seasonal, 0, guesses, 1, seasonal.length);
        return guesses;
    }

    /** The labels of a day, a week and a year before the time, or NaN. Empty without times. */
    public double[] seasonalLabels(long time) {
        return seasonal == null || !isUsable(time)
                ? NO_LABELS
                : new double[] {seasonal[0].before(time), seasonal[1].before(time), seasonal[2].before(time)};
    }

    /** The score of a rule that repeats a label; 0 for NaN. */
    public static double repeating(Loss loss, double label) {
        if (Double.isNaN(label)) {
            return 0;
        }
        return loss.task() == Task.CLASSIFICATION ? REPEATED_MARGIN * label : loss.toScore(label);
    }

    /** The base rate of each of many classes. */
    public double[] guess(List<String> classes) {
        Map<String, Double> known = classWeights == null ? Map.of() : classWeights;
        double[] rates = classes.stream()
                .mapToDouble(name -> known.getOrDefault(name, 0.0) + 1)
                .toArray();
        double total = 0;
        for (double rate : rates) {
            total += rate;
        }
        for (int i = 0; i < rates.length; i++) {
            rates[i] /= total;
        }
        return rates;
    }

    /** The score of the best constant so far. */
    public double constant() {
        if (count == 0) {
            return 0;
        }
        if (loss.task() == Task.REGRESSION) {
            // A count's logarithm needs a rate above 0.
            return loss.toScore(centre == 0 && !loss.dependsOnResidualOnly() ? 0.5 / count : centre);
        }
        double rate = (count * (1 + centre) / 2 + 1) / (count + 2);
        double best = Math.log(rate / (1 - rate));
        if (!loss.equals(Losses.logistic())) {
            for (double margin : SURE_MARGINS) {
                double sure = Math.copySign(margin, best);
                best = expectedLoss(sure, rate) < expectedLoss(best, rate) ? sure : best;
            }
        }
        return best;
    }

    private double expectedLoss(double margin, double rate) {
        return rate * loss.value(margin, 1) + (1 - rate) * loss.value(margin, -1);
    }

    public void add(double label, double importance, long time) {
        if (importance > 0) {
            count++;
            weight += importance;
            if (count == 1 || !descends()) {
                centre = Ewma.next(centre, label, importance / weight);
            } else {
                descend(label, importance * count / weight);
            }
        }
        if (isUsable(time)) {
            boolean isLongStep = seasonal == null || time - latest >= LEAST_STEP_FOR_YEARS;
            seasonal = seasonal == null ? newSeasonalRules() : seasonal;
            for (int i = 0; i < (isLongStep ? 3 : 2); i++) {
                seasonal[i].add(time, label);
            }
            latest = time;
        }
    }

    public void add(String label, double importance) {
        classWeights = classWeights == null ? new LinkedHashMap<>() : classWeights;
        classWeights.merge(label, importance, Double::sum);
    }

    private boolean descends() {
        return loss != Losses.squared() && loss.dependsOnResidualOnly();
    }

    /** Robbins and Monro's steps, in units of the labels' spread and of the loss's slope. */
    private void descend(double label, double relativeImportance) {
        double slope = loss.slope(centre, label);
        usualDistance = Ewma.over(usualDistance, Math.abs(label - centre), count - 1.0);
        squaredSlope = Ewma.over(squaredSlope, slope * slope, count - 1.0);
        if (squaredSlope > 0) {
            centre -= usualDistance
                    * slope
                    / Math.sqrt(squaredSlope)
                    * Math.min(1, relativeImportance / StrictMath.pow((double) count, 0.75));
        }
    }

    private static boolean isUsable(long time) {
        return time > -FARTHEST && time < FARTHEST;
    }

    private static SeasonalNaive[] newSeasonalRules() {
        return new SeasonalNaive[] {
            new SeasonalNaive(DAY, 5 * MINUTE, 5 * MINUTE / 2),
            new SeasonalNaive(WEEK, 30 * MINUTE, 15 * MINUTE),
            new SeasonalNaive(364 * DAY, LEAST_STEP_FOR_YEARS, 3 * DAY)
        };
    }

    public void transfer(StateStream state) {
        count = state.count(count);
        weight = state.number(weight);
        centre = state.number(centre);
        if (descends()) {
            usualDistance = state.number(usualDistance);
            squaredSlope = state.number(squaredSlope);
        }
        Map<String, Double> weights = requireNonNullElseGet(classWeights, LinkedHashMap::new);
        state.each(weights, "", state::text, () -> 0.0, state::number);
        classWeights = weights.isEmpty() ? null : weights;
        if (state.flag(seasonal != null)) {
            latest = state.bits(latest);
            seasonal = seasonal == null ? newSeasonalRules() : seasonal;
            for (SeasonalNaive rule : seasonal) {
                rule.transfer(state);
            }
        }
    }
}
