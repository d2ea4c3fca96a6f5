package io.otol.core;

import io.otol.core.internal.alert.AlertData;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.label.OneVsRest;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.model.KeyModel;
import io.otol.core.internal.monitor.AnomalyMonitor;
import io.otol.core.internal.monitor.ScoreMonitor;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One key's learner with all that a stream needs: features by name, intervals, late labels and metrics. Classification
 * labels are 1, and 0 or −1. An event that cannot be used throws {@link RefusedException} and changes nothing. Not safe for
 * several threads.
 */
public final class Model {
    /** The most classes that a multiclass model takes. A label of one more is refused. */
    public static final int MOST_CLASSES = OneVsRest.MOST;

    final KeyModel inner;
    private final LearnerSpec spec;

    /** How long its bytes were when it was last written or read, as a guess at the next time. */
    private int storedSize;

    Model(LearnerSpec spec, KeyModel inner) {
        this.spec = spec;
        this.inner = inner;
    }

    /** Changes nothing. */
    public Forecast predict(Example example) {
        return predict(example, null);
    }

    /** Like {@link #predict(Example)}, in the caller's workspace. */
    public Forecast predict(Example example, @Nullable Workspace workspace) {
        try (PipelineScratch scratch = Workspace.lend(workspace, inner.stages)) {
            return new Forecast(inner.predictor.predict(scratch, example.data()));
        }
    }

    /**
     * The key's next steps after its latest label, by its own calendar. A step that has a {@link #plan} gets its features, and
     * for the others they are taken to be as they have lately been. Changes nothing.
     *
     * @return empty for multiclass, and until it has learned events at two different times; with a {@link GlobalModel}, until it has a label or a plan
     * @throws IllegalArgumentException unless the steps are from 1 to {@link Outlook#MOST_STEPS}
     */
    public List<Outlook> forecast(int steps) {
        return forecast(steps, List.of());
    }

    /**
     * Like {@link #forecast(int)}, with the features that are known for times to come. A step takes the plan that is nearest to
     * its time, within half a step. Of two for one time the later counts, and these come after any that the model keeps.
     *
     * @throws RefusedException if a plan has no time, or features that {@link #predict} would refuse
     */
    public List<Outlook> forecast(int steps, List<Example> plans) {
        return forecast(steps, plans, List.of(), null);
    }

    /** Like {@link #forecast(int)}, in the caller's workspace. */
    public List<Outlook> forecast(int steps, Workspace workspace) {
        return forecastAfter(List.of(), steps, workspace);
    }

    /**
     * Like {@link #forecast(int)}, for the steps after the end of an input of many keys, so that all are forecast for the same times.
     *
     * @param inputTimes the latest few dozen times at which any key had a label
     * @return empty also if the key has been gone too long, although it {@link #canForecast}
     */
    public List<Outlook> forecastAfter(Collection<Long> inputTimes, int steps, Workspace workspace) {
        return forecast(steps, List.of(), inputTimes, workspace);
    }

    private List<Outlook> forecast(
            int steps, List<Example> plans, Collection<Long> inputTimes, @Nullable Workspace workspace) {
        if (steps < 1 || steps > Outlook.MOST_STEPS) {
            throw new IllegalArgumentException(
                    "a forecast has from 1 to " + Outlook.MOST_STEPS + " steps, not " + steps);
        }
        try (PipelineScratch scratch = Workspace.lend(workspace, inner.stages)) {
            return inner
                    .horizon
                    .forecast(scratch, steps, plans.stream().map(Example::data).toList(), inputTimes)
                    .stream()
                    .map(Outlook::of)
                    .toList();
        }
    }

    /**
     * Keeps the features of a time to come, for the forecasts, until a label reaches that time. A later plan for the same time
     * replaces it. The model keeps the nearest 400, or as many as its spec has steps.
     *
     * @return whether the plans have changed. One without features only withdraws an earlier one, and one that is not after the
     *     latest label, or is too far ahead, is not kept
     * @throws IllegalStateException unless the spec says {@link LearnerSpec.Builder#forecast how far} to forecast
     * @throws RefusedException if it has no time, or features that {@link #predict} would refuse
     */
    public boolean plan(Example example) {
        if (spec.forecastSteps() == 0) {
            throw new IllegalStateException("a model keeps plans only if its spec has forecast(steps)");
        }
        try (PipelineScratch scratch = Workspace.lend(null, inner.stages)) {
            return inner.horizon.plan(scratch, example.data());
        }
    }

    /** The time of its latest label, in epoch milliseconds; empty if no label had one. */
    public OptionalLong lastTime() {
        return inner.past.lastTime();
    }

    /**
     * Takes a label whose time the model may have passed, as when a table is read again. One that differs from the label of its time takes that
     * one's place in the history that forecasts are fitted to, and one whose time had none fills the gap. The weights stay as they are.
     *
     * @param isAlone whether the key has one row to a time. Otherwise a label that differs is added to those of its time
     * @throws RefusedException if {@link #learn} would refuse the event
     */
    public Restatement restate(Example example, double label, boolean isAlone) {
        try (PipelineScratch scratch = Workspace.lend(null, inner.stages)) {
            return Restatement.valueOf(
                    inner.past.restate(scratch, example.data(), label, isAlone).name());
        }
    }

    /** Whether a forecast would have any steps. */
    public boolean canForecast() {
        return inner.horizon.canForecast();
    }

    /** Predicts, and then learns. */
    public Outcome learn(Example example, double label) {
        return learn(example, label, null);
    }

    /** Learns a label that came late, and charges loss and regret to the forecast that was made, if one is given. */
    public Outcome learn(Example example, double label, @Nullable Forecast made) {
        return learn(example, label, made, null);
    }

    /** Like {@link #learn(Example, double, Forecast)}, in the caller's workspace. */
    public Outcome learn(Example example, double label, @Nullable Forecast made, @Nullable Workspace workspace) {
        try (PipelineScratch scratch = Workspace.lend(workspace, inner.stages)) {
            return new Outcome(inner.learn(scratch, example.data(), label, made == null ? null : made.data), made);
        }
    }

    /**
     * Learns one of many classes, and charges its log loss to the forecast that was made, if one is given. The example's
     * mean, baseline and expert play no part. A name of over 120 characters is shortened, and stays distinct.
     *
     * @throws RefusedException unless the task is multiclass, or for a class beyond {@link #MOST_CLASSES}
     */
    public Outcome learn(Example example, String label, @Nullable Forecast made) {
        return learn(example, label, made, null);
    }

    /** Like {@link #learn(Example, String, Forecast)}, in the caller's workspace. */
    public Outcome learn(Example example, String label, @Nullable Forecast made, @Nullable Workspace workspace) {
        try (PipelineScratch scratch = Workspace.lend(workspace, inner.stages)) {
            return new Outcome(inner.learnClass(scratch, example.data(), label, made == null ? null : made.data), made);
        }
    }

    /** How it learns. */
    public LearnerSpec spec() {
        return spec;
    }

    /** The key that it was made for. */
    public String key() {
        return inner.key();
    }

    /** How many events it has learned. */
    public long rounds() {
        return inner.stages.rounds();
    }

    /** How it has done so far. They do not change as it learns on. */
    public Metrics metrics() {
        return new Metrics(inner);
    }

    /** {@link Metrics#dRegret()}, cheap enough to ask after every event. */
    public double dRegret() {
        return inner.stages.regret();
    }

    /** The value of {@link Metrics#dcRisk()}, as cheaply. */
    public double dcRiskValue() {
        return inner.monitors.get(ScoreMonitor.class).all().get(Scores.Sum.RISK);
    }

    /**
     * What tells when the key has fallen silent. It is stored with the model, but hears only what it is told.
     *
     * @throws IllegalStateException unless the spec has {@link LearnerSpec.Builder#alerts alerts}
     */
    public Heartbeat heartbeat() {
        if (spec.config().alerting() == null) {
            throw new IllegalStateException("a model has a heartbeat only if its spec has alerts");
        }
        return new Heartbeat(inner.monitors.get(AnomalyMonitor.class).rhythm);
    }

    /** How many {@link #alerts} are open. */
    public int openAlerts() {
        return alerts().size();
    }

    /** The alerts that opened its incidents which still go on: at most an anomaly, a limit and a silence. */
    public List<Alert> alerts() {
        AnomalyMonitor alerts = inner.monitors.find(AnomalyMonitor.class);
        return alerts == null
                ? List.of()
                : alerts.openAlerts().stream().map(Alert::of).toList();
    }

    /** Closes them as given up, at this time or else when they opened, for a model that is about to be dropped. */
    public List<Alert> closeAlerts(long time) {
        return closeAlerts(AlertData.Reason.GIVEN_UP, time);
    }

    /** Closes them as accepted, for a key that has been silent for so long that it is gone. It has no further silence until it is heard again. */
    public List<Alert> acceptSilence(long time) {
        return closeAlerts(AlertData.Reason.ACCEPTED, time);
    }

    private List<Alert> closeAlerts(AlertData.Reason reason, long time) {
        AnomalyMonitor alerts = inner.monitors.find(AnomalyMonitor.class);
        return alerts == null
                ? List.of()
                : alerts.closeAlerts(reason, time).stream().map(Alert::of).toList();
    }

    /** Its weights as they are now, in the user's units. */
    public Weights weights() {
        return new Weights(inner.stages.explain());
    }

    /** The whole state. The codec is needed only for a custom learner. */
    public synchronized byte[] toBytes(@Nullable ObjectCodec codec) {
        StateWriter out = new StateWriter(codec, storedSize);
        inner.write(out);
        byte[] bytes = out.toBytes();
        storedSize = bytes.length;
        return bytes;
    }

    /**
     * Reads what {@link #toBytes} wrote, in this release or an earlier one. It gets today's stages, with all that it has learned.
     *
     * @throws IllegalArgumentException if the bytes are damaged or the spec's {@link LearnerSpec#structure()} differs
     */
    public static Model fromBytes(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        Model model = new Model(
                spec, KeyModel.read(spec.pipelines(), key, false, Migration.model(bytes, codec, spec.pipelines())));
        model.storedSize = bytes.length;
        return model;
    }

    /**
     * Like {@link #fromBytes}, for a new key that starts from another's weights. Its metrics start from nothing, and it
     * drops the other's trees unless the spec would give it trees.
     */
    public static Model fromPrior(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        return new Model(
                spec, KeyModel.read(spec.pipelines(), key, true, Migration.model(bytes, codec, spec.pipelines())));
    }
}
