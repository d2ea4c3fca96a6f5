package io.otol.core.internal.model;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.forecast.Forecaster;
import io.otol.core.internal.forecast.History;
import io.otol.core.internal.forecast.Opinion;
import io.otol.core.internal.forecast.Plans;
import io.otol.core.internal.forecast.Replanning;
import io.otol.core.internal.monitor.ErrorDistribution;
import io.otol.core.internal.monitor.HistoryMonitor;
import io.otol.core.internal.monitor.Membership;
import io.otol.core.internal.monitor.Monitors;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.internal.quantile.Range;
import io.otol.core.internal.quantile.RunningSum;
import io.otol.core.part.Loss;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts the steps of one forecast together, from what the stages say of each and from the key's history, if it keeps one. */
final class ForecastBuilder {

    /** A few labels can show errors of any size. So where none is negative, no quantile is over so many times the largest, or the prediction. */
    private static final double FARTHEST = 3;

    private final Config config;
    private final Monitors monitors;
    private final long from;
    private final double level;

    /** 0 if it sets no limit. */
    private final double largestLabel;

    private final @Nullable Forecaster forecaster;
    private final RunningSum sum = new RunningSum();
    private final List<StepForecast> steps = new ArrayList<>();
    private double total;

    /**
     * A step for which the features are known.
     *
     * @param forecast the stages', with those features
     * @param slots the features by slot
     * @param lift as in {@link Opinion}
     */
    record Planned(ForecastData forecast, double[] slots, double lift) {}

    /** @param isSparse whether the steps are not the key's own, so that its history cannot be fitted to them */
    ForecastBuilder(Predictor key, long from, LabelBounds bounds, Plans plans, boolean isSparse) {
        config = key.config;
        monitors = key.monitors;
        long rounds = key.stages.rounds();
        Timeline timeline = key.timeline();
        this.from = from;
        level = levelOf(config.loss());
        HistoryMonitor history = monitors.find(HistoryMonitor.class);

        History labels = history == null ? null : history.history();
        largestLabel = labels == null || bounds.low() < 0 ? 0 : labels.largestLabel();
        forecaster = history == null || isSparse || (key.group() != null && rounds < Membership.YOUNG)
                ? null
                : history.fit(new Forecaster.Question(
                        timeline.cadence(),
                        timeline.latestLocal(),
                        rounds,
                        config.clock().periods(),
                        config.forecasting().holidays(),
                        plans,
                        level,
                        bounds));
    }

    /** The quantile that minimises a pinball loss, which is told by its two constant slopes; NaN for any other loss. */
    private static double levelOf(Loss loss) {
        double over = loss.slope(Double.MIN_NORMAL, 0);
        double under = -loss.slope(-Double.MIN_NORMAL, 0);
        return loss.dependsOnResidualOnly() && over > 0 && under > 0 && over == loss.slope(1, 0)
                ? under / (under + over)
                : Double.NaN;
    }

    /** Adds the next step, given the stages' forecast with the usual features. */
    void add(Moment moment, ForecastData usual, @Nullable Planned planned) {
        ForecastData stages = planned == null ? usual : planned.forecast;
        int step = steps.size() + 1;
        if (config.classifies()) {
            steps.add(new StepForecast(
                    from,
                    step,
                    moment.time(),
                    new Range(stages.probability(), Double.NaN, Double.NaN, Map.of()),
                    null,
                    planned != null));
            return;
        }
        Forecaster.Answer fitted = forecaster == null
                ? null
                : forecaster.at(
                        moment.local(),
                        planned == null ? null : planned.slots,
                        new Opinion(
                                stages.prediction(),
                                monitors.get(ErrorDistribution.class).expectedError(stages),
                                stages.prediction() - usual.prediction(),
                                planned == null ? 1 : planned.lift));
        Forecaster.Answer answer = fitted == null ? ofStages(stages) : fitted;
        double most =
                largestLabel > 0 ? FARTHEST * Math.max(largestLabel, answer.prediction()) : Double.POSITIVE_INFINITY;
        Distribution label = answer.distribution().upTo(most);
        Range own = fitted == null && stages.quantiles().isEmpty()
                ? new Range(stages.prediction(), stages.lower(), Math.min(most, stages.upper()), Map.of())
                : described(answer.prediction(), label);
        total += own.prediction();
        Distribution ofTotal = sum.add(
                label, fitted != null && Double.isNaN(level) ? answer.prediction() : Double.NaN, answer.correlation());
        steps.add(new StepForecast(
                from,
                step,
                moment.time(),
                own,
                step == 1 ? own : described(Double.isNaN(level) ? total : ofTotal.quantile(level), ofTotal),
                planned != null));
    }

    private Forecaster.Answer ofStages(ForecastData stages) {

        return new Forecaster.Answer(
                stages.prediction(),
                monitors.get(ErrorDistribution.class).of(stages),
                RunningSum.COMMON * (1 - 1 / (stages.widening * stages.widening)));
    }

    private Range described(double prediction, Distribution distribution) {
        return Range.of(
                prediction,
                distribution,
                config.coverage(),
                config.forecasting().levels());
    }

    boolean isNovel(int slot, double value) {
        return forecaster != null && forecaster.isNovel(slot, value);
    }

    Replanning replanning() {
        return forecaster == null ? Replanning.OF_STAGES : forecaster.replanning();
    }

    List<StepForecast> steps() {
        return Collections.unmodifiableList(steps);
    }
}
