package io.otol.core.internal.model;

import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.monitor.AnomalyMonitor;
import io.otol.core.internal.monitor.Membership;
import io.otol.core.internal.monitor.Monitors;
import io.otol.core.internal.monitor.NaiveMonitor;
import io.otol.core.internal.monitor.TimelineMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.RefusedException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Takes an event through a key's stages, its group's advice and its monitors, and changes none of them. */
public final class Predictor {
    final Config config;
    final String key;
    final KeyPipeline stages;
    final Monitors monitors;

    /** Null until the key learns an event that has a time. */
    private @Nullable TimelineMonitor times;

    /** Null until it joins a group. */
    private @Nullable Membership membership;

    Predictor(Config config, String key, KeyPipeline stages, Monitors monitors) {
        this.config = config;
        this.key = key;
        this.stages = stages;
        this.monitors = monitors;
        times = monitors.find(TimelineMonitor.class);
    }

    public ForecastData predict(PipelineScratch scratch, ExampleData example) {
        Memo memo = score(scratch, example, Notes.NONE);
        return annotated(memo, example.features(), scratch, scratch.widening(), memo.notes(), example.time());
    }

    /** Only the stages' part. */
    Memo score(PipelineScratch scratch, ExampleData example, Notes earlier) {
        check("the mean", example.mean());
        check("the baseline", example.baseline());
        return score(scratch, example.features(), moment(example), earlier);
    }

    Memo score(PipelineScratch scratch, Fields features, @Nullable Moment moment, Notes earlier) {
        return stages.predict(
                scratch,
                features.values(),
                features.names() == null ? null : features,
                moment == null ? null : forStages(moment),
                seasonalLabels(moment),
                earlier);
    }

    /** The labels of a long incident are a gap to the stages. */
    Moment forStages(Moment moment) {
        AnomalyMonitor alerts = config.alerting() == null ? null : monitors.get(AnomalyMonitor.class);
        return alerts == null || alerts.gap() == 0
                ? moment
                : new Moment(
                        moment.time(),
                        moment.local(),
                        moment.cadence(),
                        moment.distance() + alerts.gap(),
                        moment.order());
    }

    /** @param features null for those that are usual for the key */
    ForecastData annotated(
            Memo scored, @Nullable Fields features, PipelineScratch scratch, double widening, Notes notes, long time) {
        ForecastData own = new ForecastData(config, stages, scored.score(), scratch, widening, notes);
        if (membership != null) {
            membership.advise(own, features, seasonalLabels(own.moment));
        }
        return monitors.annotate(own, time);
    }

    /** As {@link Input#seasonalLabels()}. Only the safety net reads them, and not under {@code --seasons none}. */
    double[] seasonalLabels(@Nullable Moment moment) {
        return moment == null || !config.automatic() || !config.clock().usesTime()
                ? Input.NO_LABELS
                : monitors.get(NaiveMonitor.class).seasonalLabels(moment.time());
    }

    private @Nullable Moment moment(ExampleData example) {
        if (example.hasTime() && Timeline.isUsable(example.time())) {
            return timeline().place(example.time(), example.offsetSeconds());
        }
        // Without seasons the event can be learned all the same.
        if (example.hasTime() && config.clock().usesTime()) {
            throw new RefusedException(
                    "the time " + Instant.ofEpochMilli(example.time()) + " is outside the years 1 to 9999");
        }
        return null;
    }

    private static void check(String what, double value) {
        if (Math.abs(value) > Limits.VALUE) {
            throw new RefusedException(Limits.describeUnusable(what, value));
        }
    }

    @Nullable
    TimelineMonitor times() {
        return times;
    }

    /** A blank one while the key has learned no time. */
    Timeline timeline() {
        return times == null ? new Timeline(config.clock().zone()) : times.timeline;
    }

    /** Call it before the monitors observe an event that has a time. */
    void startTimes() {
        if (times == null) {
            times = new TimelineMonitor(config);
            monitors.add(TimelineMonitor.TAG, times);
        }
    }

    public void join(GroupModel group) {
        membership = requireNonNullElseGet(monitors.find(Membership.class), () -> new Membership(config));
        membership.join(group, key, stages.rounds());
        monitors.add(Membership.TAG, membership);
    }

    public @Nullable GroupModel group() {
        return membership == null ? null : membership.group;
    }
}
