package io.otol.core.internal.model;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.forecast.History;
import io.otol.core.internal.monitor.HistoryMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.stage.Notes;
import java.util.OptionalLong;

/** The times that a key has passed: it tells a label that comes again from one that corrects the key's history. */
public record Past(Predictor key) {
    /** So many steps without a label before the latest one show that its time may be mistyped. */
    private static final int STRAY_STEPS = 7;

    /** As in the public {@code Restatement}. */
    public enum Finding {
        REPEATED,
        RESTATED,
        NEW
    }

    public OptionalLong lastTime() {
        return key.times() == null || key.timeline().latest() == Long.MIN_VALUE
                ? OptionalLong.empty()
                : OptionalLong.of(key.timeline().latest());
    }

    public Finding restate(PipelineScratch scratch, ExampleData example, double label, boolean isAlone) {
        Timeline timeline = key.timeline();
        if (!example.hasTime() || example.time() > timeline.latest()) {
            return Finding.NEW;
        }
        HistoryMonitor monitor = key.monitors.find(HistoryMonitor.class);
        History history = monitor == null ? null : monitor.history();
        if (history == null || example.importance() == 0) {
            return Finding.REPEATED;
        }
        double score = key.score(scratch, example, Notes.NONE).score();
        long local = requireNonNull(scratch.moment()).local();
        if (history.isBeforeStart(local)
                || history.holds(local, label, isAlone ? scratch.placedFeatures() : new double[0])) {
            return Finding.REPEATED;
        }
        if (history.liesBeforeLoneLabel(local, STRAY_STEPS * timeline.cadence().millis())) {
            return Finding.NEW;
        }
        KeyPipeline.checkedLoss(key.config.loss(), score, label, example.importance());
        key.config.forecasting().bounds().check(label);
        history.restate(local, label, scratch.placedFeatures(), isAlone);
        return Finding.RESTATED;
    }
}
