package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Alert;
import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.Heartbeat;
import io.otol.core.Outcome;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.state.Page;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyAlert;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import org.jspecify.annotations.Nullable;

/** Hands events to a key's model, and tells the listener and the digest what came of it. */
record Trainer(
        LearningOptions options,
        ModelStore models,
        KeyListener listener,
        Digests digests,
        KeyReports reports,
        Labels labels) {

    /** @throws RefusedException as the model does, here and in {@link #learn} */
    Forecast predict(Key key, Example example, Event event) {
        boolean isNew = begin(key);
        try {
            Forecast forecast = models.read(key).predict(example, models.workspace());
            byte[] blind = example.hasTime() ? key.state().ties().forecastAt(example.time()) : Pending.NO_FORECAST;
            if (blind.length > 0) {
                // The model knows a label of this very time, so the prediction from before that label stands in.
                forecast = Forecast.fromBytes(options.spec(), blind);
            }
            if (event.hasLabel()) {
                // It will be learned only later, and is refused now if it cannot be.
                labels.loss(forecast, event);
                noteClass(key, event.label(), event.labelText());
            }
            if (isNew) {
                digests.started();
            }
            if (blind.length > 0) {
                key.state().ties().noteTie();
            }
            return forecast;
        } catch (RefusedException e) {
            throw undo(isNew, key, e);
        }
    }

    Outcome learn(Key key, Example example, double label, @Nullable String labelText, @Nullable Forecast made)
            throws Exception {
        boolean isNew = begin(key);
        Outcome outcome;
        try {
            outcome = models.learn(key, example, label, labels.className(label, labelText), made);
        } catch (RefusedException e) {
            throw undo(isNew, key, e);
        }
        if (isNew) {
            digests.started();
        }
        noteClass(key, label, labelText);
        listener.learned(outcome);
        if (labels.task() == Task.MULTICLASS) {
            digests.classified(key.name(), outcome, Labels.name(label, labelText), example);
        } else {
            digests.learned(key.name(), outcome, label, example);
        }
        outcome.alerts().forEach(alert -> raise(key, alert));
        reports.learned(key, models.read(key), outcome);
        return outcome;
    }

    /** Learns in silence a label that the last run had learned only as its input ended, and has reported then. */
    Outcome relearn(Key key, Event event, Example example, @Nullable Forecast made) {
        return models.learn(key, example, event.label(), labels.className(event.label(), event.labelText()), made);
    }

    /** Gives the key a model, if it has none. */
    void start(Key key) {
        if (begin(key)) {
            models.read(key);
            digests.started();
        }
    }

    /** Keeps an event that has been predicted and has no label for the forecasts, if its time is still to come. */
    void plan(Key key, Example example) throws Exception {
        if (options.spec().forecastSteps() > 0
                && example.hasTime()
                && models.edit(key).plan(example)) {
            reports.planned(key, models.read(key));
        }
    }

    void announce(Key key, Event event, Forecast forecast, double loss) {
        announce(key, event, forecast, loss, Double.NaN);
    }

    void announce(Key key, Event event, Forecast forecast, double loss, double anomaly) {
        digests.totals().events++;
        listener.emit(
                Channels.PREDICTIONS,
                labels.prediction(key.name(), key.state().classNames(), event, forecast, loss, anomaly));
    }

    void raise(Key key, Alert alert) {
        digests.alerted(key.name(), alert);
        listener.emit(Channels.ALERTS, new KeyAlert(key.name(), alert));
        if (options.pages()) {
            listener.emit(Channels.PAGES, new Page(new KeyAlert(key.name(), alert), false));
        }
    }

    /** Tells the pager of the alerts that were opened before this run. */
    void remind(Key key) {
        if (options.pages() && key.state().hasModel()) {
            models.read(key)
                    .alerts()
                    .forEach(alert -> listener.emit(Channels.PAGES, new Page(new KeyAlert(key.name(), alert), true)));
        }
    }

    void acceptSilence(Key key, long time) {
        models.edit(key).acceptSilence(time).forEach(alert -> raise(key, alert));
    }

    /** Before a model is given up, since nothing else would ever close them. */
    void closeAlerts(Key key) {
        if (options.alerts() && key.state().hasModel()) {
            models.edit(key)
                    .closeAlerts(
                            key.state().lastEvent.isKnown()
                                    ? key.state().lastEvent.time()
                                    : Alert.NO_TIME)
                    .forEach(alert -> raise(key, alert));
        }
    }

    /** Takes over the bookkeeping of the export that the key has just got its model from. */
    void inherit(Key key, ModelExport export) {
        key.state().setClassNames(ClassNames.fromMap(export.labels()));
        key.state().reports.markReported(export.t());
        // This run has written neither its forecast nor its export yet.
        key.state().reports.setNewPlans(true);
        digests.started();
        if (options.alerts()) {
            int open = models.read(key).openAlerts();
            listener.inherited(open);
            digests.inherited(open);
            remind(key);
        }
    }

    /** Of two classes, 0 is the negative one, and stays its spelling. */
    Event withSide(Event event) {
        return event.label() == 0 && labels.task() == Task.CLASSIFICATION
                ? Labels.with(event, event.example(), -1, requireNonNullElse(event.labelText(), "0"))
                : event;
    }

    private void noteClass(Key key, double label, @Nullable String text) {
        if (labels.task() == Task.CLASSIFICATION) {
            key.state().setClassNames(key.state().classNames().seeing(label, text));
        }
    }

    void reject(Event event, @Nullable String reason) {
        listener.emit(Channels.REJECTED, Rejection.of(event, String.valueOf(reason)));
    }

    void countLateLabel() {
        digests.totals().lateLabels++;
    }

    void countExpired(Key key) {
        key.state().pending.countExpired();
        key.state().reports.markOutdated();
        listener.expired();
        digests.totals().expired++;
    }

    void conclude(Key key, boolean inputEnded, Backlog backlog) throws Exception {
        if (key.state().hasModel()) {
            digests.totals().youngKeys += inputEnded && models.read(key).rounds() < Totals.YOUNG ? 1 : 0;
            reports.ended(key, models.read(key), backlog, inputEnded);
        }
    }

    Heartbeat heartbeat(Key key) {
        return models.edit(key).heartbeat();
    }

    /** Says whether the key has no model yet, and if so gives it the spelling of the classes that a new one starts with. */
    private boolean begin(Key key) {
        boolean isNew = !key.state().hasModel();
        if (isNew) {
            ModelExport prior = options.models().prior();
            key.state()
                    .setClassNames(prior == null ? options.labels().classNames() : ClassNames.fromMap(prior.labels()));
        }
        return isNew;
    }

    private static RefusedException undo(boolean isNew, Key key, RefusedException refusal) {
        if (isNew) {
            key.state().discardModel();
        }
        return refusal;
    }
}
