package io.otol.core;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.outcome.BacktestScores;
import io.otol.core.internal.outcome.Backtests;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How forecasts did once their labels came, beside the seasonal naive forecast from the same times. A figure that does not
 * apply is NaN. Not safe for several threads.
 */
public final class ForecastSkill {
    private final Backtests scores;

    /**
     * The figures of some steps.
     *
     * @param step from 1 on; 0 for all together
     * @param labels how many times a label was compared with a forecast
     * @param wape the sum of the absolute errors, over that of the absolute labels
     * @param bias the sum of forecast less label, over the same: positive if forecasts were too high
     * @param mase the mean absolute error, each over that which the seasonal naive rule had had on its key, one period ahead
     * @param coverage the share of labels within their interval
     */
    public record Figures(
            int step,
            long labels,
            double wape,
            double bias,
            double mase,
            double coverage,
            double naiveWape,
            double naiveMase) {}

    /**
     * The figures of whole forecasts' sums, such as the demand over a lead time. A sum counts once each of its steps has had one label.
     *
     * @param sums how many were compared with the sum of their labels
     * @param quantiles by level, the share of those sums of labels that lay at or below that quantile
     */
    public record Sums(long sums, double wape, double bias, double coverage, Map<String, Double> quantiles) {}

    /** One that has seen no forecast. */
    public ForecastSkill() {
        this(new Backtests());
    }

    ForecastSkill(Backtests scores) {
        this.scores = scores;
    }

    /** Takes in the forecasts that this event's label was compared with. */
    public void add(Outcome outcome) {
        scores.add(outcome.data.checks);
    }

    /** Takes in all that another has seen, which stays as it is. */
    public void merge(ForecastSkill more) {
        scores.merge(more.scores);
    }

    /** Whether no forecast has met a label yet. */
    public boolean isEmpty() {
        return scores.chosen().byStep().isEmpty();
    }

    /** Of all steps together. */
    public Figures overall() {
        double[] total = new double[BacktestScores.SUMS];
        scores.chosen().byStep().forEach(sums -> Vectors.add(1, sums, total));
        return figures(0, total);
    }

    /** Of each step that has met a label, the nearest first. */
    public List<Figures> steps() {
        return IntStream.range(0, scores.chosen().byStep().size())
                .mapToObj(place -> figures(place + 1, scores.chosen().byStep().get(place)))
                .filter(figures -> figures.labels > 0)
                .toList();
    }

    /** Of the sum of all steps. */
    public Sums sum() {
        Figures all = figures(0, scores.chosen().ofTotals());
        return new Sums(
                all.labels, all.wape, all.bias, all.coverage, scores.chosen().heldShares());
    }

    /** A copy with the figures of forecasts that knew each step's features ahead. A model's own are those while it keeps {@link Model#plan plans} for most steps. */
    public ForecastSkill withPlans() {
        Backtests planned = new Backtests().merge(scores);
        planned.notePlans();
        return new ForecastSkill(planned);
    }

    private static Figures figures(int step, double[] sums) {
        double size = sums[BacktestScores.LABEL_SIZE] > 0 ? sums[BacktestScores.LABEL_SIZE] : Double.NaN;
        return new Figures(
                step,
                (long) sums[BacktestScores.COUNT],
                sums[BacktestScores.ERROR_SIZE] / size,
                sums[BacktestScores.ERROR] / size,
                sums[BacktestScores.SCALED_ERROR] / sums[BacktestScores.SCALED_WEIGHT],
                sums[BacktestScores.COVERED] / sums[BacktestScores.WEIGHT],
                sums[BacktestScores.NAIVE_ERROR_SIZE] / size,
                sums[BacktestScores.SCALED_NAIVE_ERROR] / sums[BacktestScores.SCALED_WEIGHT]);
    }

    /** All of it, to be stored or sent. */
    public byte[] toBytes() {
        return StateWriter.bytesOf(scores::transfer);
    }

    /** Reads what {@link #toBytes} wrote. */
    public static ForecastSkill fromBytes(byte[] bytes) {
        ForecastSkill skill = new ForecastSkill();
        Migration.backtests(bytes).finish(skill.scores::transfer);
        return skill;
    }
}
