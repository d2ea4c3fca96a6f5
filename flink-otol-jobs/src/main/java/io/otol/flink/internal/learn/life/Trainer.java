package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Workspace;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import org.jspecify.annotations.Nullable;

/** Hands events to a key's model, and tells the host and the digest what came of it. */
final class Trainer {

    private final LearningOptions options;
    private final @Nullable ObjectCodec objects;
    private final Host host;
    private final Digests digests;
    private final Workspace workspace = new Workspace();
    private final boolean classifies;

    Trainer(LearningOptions options, @Nullable ObjectCodec objects, Host host, Digests digests) {
        this.options = options;
        this.objects = objects;
        this.host = host;
        this.digests = digests;
        classifies = options.spec.task() == Task.CLASSIFICATION;
    }

    /** @throws RefusedException as the model does, here and in {@link #learn} */
    Forecast predict(String key, KeyState state, Example example) {
        boolean isNew = !state.hasModel();
        try {
            Forecast forecast = model(key, state).predict(example, workspace);
            if (isNew) {
                digests.started(state);
            }
            return forecast;
        } catch (RefusedException e) {
            throw undo(isNew, state, e);
        }
    }

    Outcome learn(
            String key,
            KeyState state,
            Example example,
            double label,
            @Nullable String labelText,
            @Nullable Forecast made) {
        boolean isNew = !state.hasModel();
        Model model = model(key, state);
        Outcome outcome;
        try {
            outcome = model.learn(example, label, made, workspace);
        } catch (RefusedException e) {
            throw undo(isNew, state, e);
        }
        if (isNew) {
            digests.started(state);
        }
        state.classNames = state.classNames.seeing(label, labelText);
        host.learned(outcome);
        digests.learned(key, state, outcome, label, example.importance());
        if (outcome.drift() || isDue(model, options.metricsEvery)) {
            measure(key, state, outcome.drift(), false);
        }
        if (isDue(model, options.modelsEvery)) {
            export(key, state);
        }
        return outcome;
    }

    void announce(String key, KeyState state, Event event, Forecast forecast, double loss) {
        digests.totals().events++;
        String label = classifies ? state.classNames.spell(forecast.prediction() > 0) : null;
        host.emit(new Prediction(
                key,
                event.id(),
                event.time(),
                forecast.t(),
                forecast.prediction(),
                forecast.probability(),
                label,
                forecast.lower(),
                forecast.upper(),
                event.label(),
                event.labelText(),
                loss));
    }

    void reject(Event event, @Nullable String reason) {
        host.emit(Rejection.of(event, String.valueOf(reason)));
    }

    void countLateLabel() {
        digests.totals().lateLabels++;
    }

    void countExpired(KeyState state) {
        state.expired++;
        // So that the key's last record is emitted, and has the count.
        state.reported = -1;
        host.expired();
        digests.totals().expired++;
    }

    void install(KeyState state, ModelExport export) {
        state.replaceModel(export.state());
        state.classNames = ClassNames.fromMap(export.labels());
        state.reported = export.t();
        digests.started(state);
    }

    /** Emits a key's last metrics and its model. */
    void conclude(String key, KeyState state, boolean inputEnded) {
        if (state.hasModel()) {
            Model model = model(key, state);
            if (state.reported != model.rounds()) {
                measure(key, state, false, inputEnded);
            } else {
                digests.measured(key, state, model, model.metrics(), inputEnded);
            }
            if (options.exportsModels && !(isDue(model, options.modelsEvery) && model.rounds() > 0)) {
                export(key, state);
            }
        }
    }

    private void export(String key, KeyState state) {
        host.emit(state.export(options.spec, key, objects, options.meaning.get("target"), options.readingRules));
    }

    private Model model(String key, KeyState state) {
        if (!state.hasModel()) {
            ModelExport prior = options.prior;
            state.classNames = options.classNames;
            if (prior != null) {
                state.replaceModel(Model.fromPrior(options.spec, key, prior.state(), objects)
                        .toBytes(objects));
                state.classNames = ClassNames.fromMap(prior.labels());
            }
        }
        return state.model(options.spec, key, objects);
    }

    private static RefusedException undo(boolean isNew, KeyState state, RefusedException refusal) {
        if (isNew) {
            state.discardModel();
        }
        return refusal;
    }

    private static boolean isDue(Model model, long every) {
        return every > 0 && model.rounds() % every == 0;
    }

    private void measure(String key, KeyState state, boolean drift, boolean last) {
        Metrics metrics = model(key, state).metrics();
        state.reported = metrics.t();
        host.emit(new KeyMetrics(key, metrics, drift, state.waiting, state.expired));
        digests.measured(key, state, model(key, state), metrics, last);
    }
}
