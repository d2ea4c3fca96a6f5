package io.otol.core.internal.model;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.CommonOrigin;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.monitor.BacktestMonitor;
import io.otol.core.internal.monitor.NaiveMonitor;
import io.otol.core.internal.monitor.PlanMonitor;
import io.otol.core.internal.monitor.TimelineMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.RefusedException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A key's times to come: it keeps their plans, asks the stages about each, and opens the forecasts that the backtest scores. */
public final class Horizon {
    private final Predictor key;

    Horizon(Predictor key) {
        this.key = key;
    }

    /** Keeps a plan, or withdraws one. Returns whether the plans have changed. */
    public boolean plan(PipelineScratch scratch, ExampleData example) {
        PlanMonitor plans = key.monitors.get(PlanMonitor.class);
        return isPlan(scratch, example) ? plans.put(example.time(), example.features()) : plans.remove(example.time());
    }

    private boolean isPlan(PipelineScratch scratch, ExampleData example) {
        if (!example.hasTime()) {
            throw new RefusedException("a plan needs a time");
        }
        key.score(scratch, example, Notes.NONE);
        return !example.features().isEmpty() && example.time() > key.timeline().latest();
    }

    private NavigableMap<Long, Fields> keptPlans() {
        PlanMonitor kept = key.monitors.find(PlanMonitor.class);
        return kept == null ? Collections.emptyNavigableMap() : kept.byTime();
    }

    public boolean canForecast() {
        return !moments(1, keptPlans()).isEmpty();
    }

    /**
     * @param given plans that count after those that are kept
     * @param inputTimes the latest of all keys, after which the forecast begins; none to begin after the key's own
     */
    public List<StepForecast> forecast(
            PipelineScratch scratch, int steps, List<ExampleData> given, Collection<Long> inputTimes) {
        NavigableMap<Long, Fields> plans = new TreeMap<>(keptPlans());
        for (ExampleData plan : given) {
            plans.remove(plan.time());
            if (isPlan(scratch, plan)) {
                plans.put(plan.time(), plan.features());
            }
        }
        TimelineMonitor times = key.times();
        double[] features = times == null ? new double[0] : times.features.means();
        ForecastBuilder builder = null;
        CommonOrigin origin =
                inputTimes.isEmpty() || times == null ? null : new CommonOrigin(inputTimes, times.timeline);
        boolean isSparse = origin != null && canForecast() && origin.findsSparse(key.timeline(), key.stages.rounds());
        List<Moment> moments = origin == null
                ? moments(steps, plans)
                : isSparse
                        ? origin.stepsOfSparse(key.timeline(), steps)
                        : origin.stepsAfterEnd(count -> moments(count, plans), steps);
        for (Moment moment : moments) {
            ForecastData usual = ahead(
                    scratch, moment, null, key.stages.foresee(scratch, features, moment, key.seasonalLabels(moment)));
            if (builder == null) {
                long from = times == null
                        ? moment.time() + moment.cadence().after(moment.local(), -1) - moment.local()
                        : times.timeline.latest();
                builder = new ForecastBuilder(key, from, usual.bounds(), !plans.isEmpty(), isSparse);
            }
            Fields known = PlanMonitor.nearest(plans, moment);
            builder.add(moment, usual, known == null ? null : planned(scratch, moment, known));
        }
        return builder == null ? List.of() : builder.steps();
    }

    /** A key that has no step of its own yet takes its group's: from its label on, or else from its first plan. */
    private List<Moment> moments(int steps, NavigableMap<Long, Fields> plans) {
        if (key.config.multiclass()) {
            return List.of();
        }
        boolean hasTimes = key.times() != null;
        Timeline timeline = key.timeline();
        List<Moment> own = hasTimes ? timeline.next(steps) : List.of();
        GroupModel group = key.group();
        if (!own.isEmpty() || group == null || !group.cadence().isKnown() || (!hasTimes && plans.isEmpty())) {
            return own;
        }
        Cadence cadence = group.cadence();
        long origin = hasTimes ? timeline.latest() : plans.firstKey();
        long local =
                hasTimes ? timeline.latestLocal() : timeline.place(origin, 0).local();
        int first = hasTimes ? 1 : 0;
        ZoneId zone = key.config.clock().zone();
        return IntStream.range(first, first + steps)
                .mapToObj(step -> {
                    long then = cadence.after(local, step);
                    long time = zone == null || cadence.millis() < Cadence.DAY
                            ? origin + then - local
                            : LocalDateTime.ofInstant(Instant.ofEpochMilli(then), ZoneOffset.UTC)
                                    .atZone(zone)
                                    .toInstant()
                                    .toEpochMilli();
                    return new Moment(time, then, cadence, step - first + 1.0, Moment.Order.LATEST);
                })
                .filter(moment -> Timeline.isUsable(moment.time()))
                .toList();
    }

    private ForecastData ahead(PipelineScratch scratch, Moment moment, @Nullable Fields known, Memo scored) {
        TimelineMonitor times = key.times();
        double widening = key.config.clock().usesTime() || times == null ? scratch.widening() : times.widening(moment);
        return key.annotated(scored, known, scratch, widening, Notes.NONE, moment.time());
    }

    /** Null if the plan no longer fits the features that the model has learned since it was kept. */
    private ForecastBuilder.@Nullable Planned planned(PipelineScratch scratch, Moment moment, Fields known) {
        try {
            return new ForecastBuilder.Planned(
                    ahead(scratch, moment, known, key.score(scratch, known, moment, Notes.NONE)),
                    scratch.placedFeatures().clone());
        } catch (RefusedException e) {
            return null;
        }
    }

    /** Call it after each label. */
    void backtestIfDue(PipelineScratch scratch) {
        if (key.config.forecasting().steps() > 0 && !key.config.classifies() && key.times() != null) {
            BacktestMonitor backtest = key.monitors.get(BacktestMonitor.class);
            Cadence cadence = key.timeline().cadence();
            int steps = backtest.stepsDue(cadence, key.key);
            if (steps > 0) {
                backtest.open(
                        forecast(scratch, steps, List.of(), List.of()), key.monitors.get(NaiveMonitor.class), cadence);
            }
        }
    }
}
