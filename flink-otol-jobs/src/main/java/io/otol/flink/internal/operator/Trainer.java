package io.otol.flink.internal.operator;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import org.jspecify.annotations.Nullable;

/** Hands events to a key's model, and tells the side outputs, the gauges and the digest what came of it. */
final class Trainer {
    /** A digest is sent once it covers this share of the events so far, which is enough for smooth curves. */
    private static final int DIGESTS_PER_RUN = 128;

    private static final int LONGEST_DIGEST = 100_000;

    private final LearningOptions options;
    private final @Nullable ObjectCodec objects;
    private final Gauges gauges;
    private final Outputs outputs;
    private final boolean classifies;
    private Digest digest = new Digest();
    private boolean digestIsEmpty = true;
    private long digested;
    private int tracedKeys;

    Trainer(LearningOptions options, @Nullable ObjectCodec objects, Gauges gauges, Outputs outputs) {
        this.options = options;
        this.objects = objects;
        this.gauges = gauges;
        this.outputs = outputs;
        classifies = options.spec.task() == Task.CLASSIFICATION;
    }

    /** @throws RefusedException as the model does, here and in {@link #learn} */
    Forecast predict(String key, KeyState state, Example example) {
        boolean isNew = !state.hasModel();
        try {
            Forecast forecast = model(key, state).predict(example);
            countKey(isNew, state);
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
            outcome = model.learn(example, label, made);
        } catch (RefusedException e) {
            throw undo(isNew, state, e);
        }
        countKey(isNew, state);
        state.classNames = state.classNames.seeing(label, labelText);
        gauges.learned(outcome);
        if (options.digests) {
            digest().learned(key, state.traced, outcome, label, example.importance());
        }
        if (outcome.drift() || isDue(model, options.metricsEvery)) {
            measure(key, state, outcome.drift(), false);
        }
        if (isDue(model, options.modelsEvery)) {
            export(key, state);
        }
        return outcome;
    }

    Prediction announce(String key, KeyState state, Event event, Forecast forecast, double loss) {
        gauges.events.inc();
        if (options.digests) {
            digest().totals.events++;
        }
        String label = classifies ? state.classNames.spell(forecast.prediction() > 0) : null;
        return new Prediction(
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
                loss);
    }

    void reject(Event event, @Nullable String reason) {
        gauges.rejected.inc();
        outputs.emit(Outputs.REJECTED, Rejection.of(event, String.valueOf(reason)));
    }

    void countLateLabel() {
        digest().totals.lateLabels++;
    }

    void countExpired(KeyState state) {
        state.expired++;
        // So that the key's last record is emitted, and has the count.
        state.reported = -1;
        gauges.expired.inc();
        digest().totals.expired++;
    }

    void install(KeyState state, ModelExport export) {
        state.replaceModel(export.state());
        state.classNames = ClassNames.fromMap(export.labels());
        state.reported = export.t();
        countKey(true, state);
    }

    /** Emits a key's last metrics and its model. */
    void conclude(String key, KeyState state, boolean inputEnded) {
        if (state.hasModel()) {
            Model model = model(key, state);
            if (state.reported != model.rounds()) {
                measure(key, state, false, inputEnded);
            } else {
                digestStanding(key, state, model.metrics(), inputEnded);
            }
            if (options.exportsModels && !(isDue(model, options.modelsEvery) && model.rounds() > 0)) {
                export(key, state);
            }
        }
    }

    void sendDigestIfFull() {
        long size = Math.max(digest.totals.events, digest.totals.learned);
        if (size * DIGESTS_PER_RUN > digested || size >= LONGEST_DIGEST) {
            digested += size;
            sendDigest();
        }
    }

    void sendDigest() {
        if (options.digests && !digestIsEmpty) {
            outputs.emit(Outputs.DIGESTS, digest);
            digest = new Digest();
            digestIsEmpty = true;
        }
    }

    private void export(String key, KeyState state) {
        outputs.emit(Outputs.MODELS, state.export(options.spec, key, objects, options.meaning.get("target")));
    }

    private Digest digest() {
        digestIsEmpty = false;
        return digest;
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

    private void countKey(boolean isNew, KeyState state) {
        if (isNew && options.digests) {
            digest().totals.keys++;
            state.traced = tracedKeys < Digest.TRACED_KEYS;
            tracedKeys += state.traced ? 1 : 0;
        }
    }

    private static boolean isDue(Model model, long every) {
        return every > 0 && model.rounds() % every == 0;
    }

    private void measure(String key, KeyState state, boolean drift, boolean last) {
        Metrics metrics = model(key, state).metrics();
        state.reported = metrics.t();
        outputs.emit(Outputs.METRICS, new KeyMetrics(key, metrics, drift, state.waiting, state.expired));
        digestStanding(key, state, metrics, last);
    }

    private void digestStanding(String key, KeyState state, Metrics metrics, boolean last) {
        if (options.digests) {
            digest().measured(key, metrics, last);
            if (state.traced) {
                digest().weighed(key, model(key, state).weights());
            }
        }
    }
}
