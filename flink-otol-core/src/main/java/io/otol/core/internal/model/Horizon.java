package io.otol.core.internal.model;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.CommonOrigin;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.forecast.Plans;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.monitor.AnomalyMonitor;
import io.otol.core.internal.monitor.BacktestMonitor;
import io.otol.core.internal.monitor.Membership;
import io.otol.core.internal.monitor.NaiveMonitor;
import io.otol.core.internal.monitor.PlanMonitor;
import io.otol.core.internal.monitor.TimelineMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.Planning;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.RefusedException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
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

    /** Whether it keeps plans for at least half of a forecast's steps. */
    public boolean plansMostSteps() {
        return 2 * keptPlans().size() >= Math.max(1, key.config.forecasting().steps());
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
        ForecastBuilder builder = build(scratch, steps, plans, inputTimes, plans.isEmpty() ? Plans.NONE : Plans.KNOWN);
        return builder == null ? List.of() : builder.steps();
    }

    /** Null if there are no steps. */
    private @Nullable ForecastBuilder build(
            PipelineScratch scratch,
            int steps,
            NavigableMap<Long, Fields> plans,
            Collection<Long> inputTimes,
            Plans kind) {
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
            ForecastData usual = usual(scratch, features, moment, departure(moment));
            if (builder == null) {
                long from = times == null
                        ? moment.time() + moment.cadence().after(moment.local(), -1) - moment.local()
                        : times.timeline.latest();
                builder = new ForecastBuilder(key, from, usual.bounds(), kind, isSparse);
            }
            Fields known = PlanMonitor.nearest(plans, moment);
            builder.add(
                    moment,
                    usual,
                    known != null
                            ? planned(scratch, moment, known, builder)
                            : kind == Plans.LATER ? new ForecastBuilder.Planned(usual, new double[0], 1) : null);
        }
        return builder;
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

    /** The stages have not learned an incident that is going on, and a forecast must not pass over it. */
    private double departure(Moment moment) {
        return key.config.alerting() == null
                ? 0
                : key.monitors.get(AnomalyMonitor.class).departureAfter(moment.distance());
    }

    private ForecastData ahead(
            PipelineScratch scratch, Moment moment, @Nullable Fields known, Memo scored, double departure) {
        Loss loss = key.config.loss();
        double moved = departure == 0 ? Double.NaN : loss.toScore(loss.toPrediction(scored.score()) + departure);
        if (Double.isFinite(moved)) {
            scored.of(scored.input(), moved);
        }
        TimelineMonitor times = key.times();
        double widening = key.config.clock().usesTime() || times == null ? scratch.widening() : times.widening(moment);
        return key.annotated(scored, known, scratch, widening, Notes.NONE, moment.time());
    }

    /** Null if the plan no longer fits the features that the model has learned since it was kept. */
    private ForecastBuilder.@Nullable Planned planned(
            PipelineScratch scratch, Moment moment, Fields known, ForecastBuilder builder) {
        try {
            ForecastData forecast =
                    ahead(scratch, moment, known, key.score(scratch, known, moment, Notes.NONE), departure(moment));
            double[] slots = scratch.placedFeatures().clone();
            Set<String> novel = key.group() == null
                    ? Set.of()
                    : IntStream.range(0, slots.length)
                            .filter(slot -> builder.isNovel(slot, slots[slot]))
                            .mapToObj(scratch::fieldOf)
                            .collect(Collectors.toSet());
            return new ForecastBuilder.Planned(
                    forecast,
                    slots,
                    novel.isEmpty()
                            ? 1
                            : key.monitors
                                    .get(Membership.class)
                                    .lift(forecast, known, novel, key.seasonalLabels(moment)));
        } catch (RefusedException e) {
            return null;
        }
    }

    /** What the stages would have predicted for a label without its features; NaN unless the backtest needs that. Call it before the label is learned. */
    double withUsualFeatures(PipelineScratch scratch, ExampleData example) {
        TimelineMonitor times = key.times();
        BacktestMonitor backtest =
                key.config.forecasting().steps() == 0 ? null : key.monitors.find(BacktestMonitor.class);
        if (backtest == null
                || times == null
                || !backtest.needsStageEffect()
                || !example.hasTime()
                || !Timeline.isUsable(example.time())) {
            return Double.NaN;
        }
        return usual(scratch, times.features.means(), times.timeline.place(example.time(), example.offsetSeconds()), 0)
                .prediction();
    }

    private ForecastData usual(PipelineScratch scratch, double[] features, Moment moment, double departure) {
        return ahead(
                scratch,
                moment,
                null,
                key.stages.foresee(scratch, features, key.forStages(moment), key.seasonalLabels(moment)),
                departure);
    }
    /** Call it after each label. */
    void backtestIfDue(PipelineScratch scratch) {
        if (key.config.forecasting().steps() == 0 || key.config.classifies() || key.times() == null) {
            return;
        }
        BacktestMonitor backtest = key.monitors.get(BacktestMonitor.class);
        Cadence cadence = key.timeline().cadence();
        NavigableMap<Long, Fields> plans = keptPlans();
        for (Planning kind : backtest.takeDue(cadence, key.key, plansMostSteps())) {
            boolean plansLater = kind == Planning.PLANNED;
            ForecastBuilder built = build(
                    scratch,
                    backtest.steps,
                    plansLater ? Collections.emptyNavigableMap() : plans,
                    List.of(),
                    plansLater ? Plans.LATER : plans.isEmpty() ? Plans.NONE : Plans.KNOWN);
            if (built != null) {
                backtest.open(
                        kind,
                        built.steps(),
                        plansLater ? built.replanning() : null,
                        key.monitors.get(NaiveMonitor.class),
                        cadence);
            }
        }
    }
}
