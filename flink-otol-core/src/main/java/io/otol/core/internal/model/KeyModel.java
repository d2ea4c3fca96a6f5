package io.otol.core.internal.model;

import io.otol.core.internal.alert.Anomaly;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.monitor.AnomalyMonitor;
import io.otol.core.internal.monitor.ErrorDistribution;
import io.otol.core.internal.monitor.Monitors;
import io.otol.core.internal.monitor.TimelineMonitor;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.pipeline.Pipelines;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import org.jspecify.annotations.Nullable;

/** What stands behind a {@code Model}: it takes a label through a key's stages and monitors, and stores them. */
public final class KeyModel {
    public final Config config;
    public final KeyPipeline stages;
    public final Monitors monitors;
    public final Predictor predictor;
    public final Horizon horizon;
    public final Past past;

    private KeyModel(Config config, String key, KeyPipeline stages, Monitors monitors) {
        this.config = config;
        this.stages = stages;
        this.monitors = monitors;
        predictor = new Predictor(config, key, stages, monitors);
        horizon = new Horizon(predictor);
        past = new Past(predictor);
    }

    public static KeyModel create(Pipelines pipelines, String key) {
        return new KeyModel(pipelines.config(), key, pipelines.create(key, true), Monitors.create(pipelines.config()));
    }

    public String key() {
        return predictor.key;
    }

    /** @param made the forecast that was given out for the event, if its label comes later */
    public OutcomeData learn(PipelineScratch scratch, ExampleData example, double given, @Nullable ForecastData made) {
        double label = KeyPipeline.signedLabel(config.loss(), given);
        ForecastData.checkNumbered(config.multiclass());
        long t = stages.rounds() + 1;
        double usual = horizon.withUsualFeatures(scratch, example);
        boolean isLate = isLate(made);
        Memo memo = predictAgain(scratch, example, made);
        // Other keys may have taught the global model in between.
        ForecastData charged = made != null && (isLate || made.advice != null)
                ? made
                : predictor.annotated(
                        memo, example.features(), scratch, scratch.widening(), Notes.NONE, example.time());
        AnomalyMonitor alerts = config.alerting() == null ? null : monitors.get(AnomalyMonitor.class);
        Anomaly anomaly = alerts == null
                ? null
                : alerts.assess(example, charged, label, scratch.moment(), monitors.get(ErrorDistribution.class));
        boolean isWithheld = alerts != null && anomaly != null && alerts.withholds(anomaly);
        double importance = example.importance();
        boolean skips = isWithheld && alerts != null && alerts.pausesStages(example);
        double loss = skips
                ? stages.skip(charged.score, label, importance)
                : stages.learn(scratch, charged.score, label, importance, isLate, isWithheld, example.expert());
        double ogdLoss = config.loss().value(charged.shadowScore, label);
        Findings.Regret regret = scratch.regret();
        OutcomeData outcome = new OutcomeData(
                t,
                made != null ? made : charged,
                label,
                importance,
                loss,
                skips ? importance * loss : regret.regret(importance * loss),
                ogdLoss,
                skips ? importance * ogdLoss : regret.shadowRegret(importance * ogdLoss));
        outcome.setStageEffect(Double.isNaN(usual) ? 0 : charged.prediction() - usual);
        outcome.setAssessment(anomaly, isWithheld);
        return observed(scratch, example, outcome);
    }

    /** Like {@link #learn}, for one of many classes. */
    public OutcomeData learnClass(
            PipelineScratch scratch, ExampleData example, String label, @Nullable ForecastData made) {
        boolean isLate = isLate(made);
        Memo memo = predictAgain(scratch, example, made);
        ForecastData charged = made != null
                ? made
                : predictor.annotated(memo, example.features(), scratch, 1, Notes.NONE, example.time());
        String name = Slot.shorten(label);
        stages.learnClass(scratch, charged.loss(name), name, example.importance(), isLate);
        return observed(scratch, example, new OutcomeData(stages.rounds(), charged, name, example.importance()));
    }

    /** If nothing was learned in between, a label is as good as prompt. */
    private boolean isLate(@Nullable ForecastData made) {
        return made != null && made.t != stages.rounds() + 1;
    }

    private Memo predictAgain(PipelineScratch scratch, ExampleData example, @Nullable ForecastData made) {
        return predictor.score(scratch, example, made != null && isLate(made) ? made.notesFor(stages) : Notes.NONE);
    }

    private OutcomeData observed(PipelineScratch scratch, ExampleData example, OutcomeData outcome) {
        outcome.setEvent(scratch.moment(), scratch.placedFeatures());
        if (scratch.moment() != null) {
            predictor.startTimes();
        }
        monitors.observe(example, outcome);
        horizon.backtestIfDue(scratch);
        if (config.alerting() != null && example.importance() > 0) {
            new Lookout(predictor, horizon, config.alerting()).watch(scratch, example, outcome);
        }
        return outcome;
    }

    public void write(StateWriter out) {
        stages.write(out);
        monitors.write(out);
    }

    /** @param asPrior for a new key that starts from the model: of its monitors it keeps only the calendar */
    public static KeyModel read(Pipelines pipelines, String key, boolean asPrior, StateReader in) {
        Config config = pipelines.config();
        KeyPipeline stages = pipelines.read(key, true, asPrior, in);
        Monitors stored = Monitors.read(config, in);
        in.finish();
        Monitors monitors = asPrior ? Monitors.create(config) : stored;
        TimelineMonitor times = stored.find(TimelineMonitor.class);
        if (asPrior && times != null) {
            times.timeline.forgetLatest();
            monitors.add(TimelineMonitor.TAG, times);
        }
        return new KeyModel(config, key, stages, monitors);
    }
}
