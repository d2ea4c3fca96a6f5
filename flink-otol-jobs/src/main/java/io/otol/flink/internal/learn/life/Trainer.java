package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Alert;
import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.GlobalModel;
import io.otol.core.Heartbeat;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Workspace;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.JournalHeader;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyAlert;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import org.jspecify.annotations.Nullable;

/** Hands events to a key's model, and tells the host and the digest what came of it. */
final class Trainer {

    private final LearningOptions options;
    private final @Nullable ObjectCodec objects;
    private final Host host;
    private final Digests digests;
    private final KeyReports reports;
    private final Workspace workspace = new Workspace();
    private final Labels labels;

    /** Null if this job's models are always stored whole. */
    private final @Nullable JournalHeader header;

    /** That of the latest new key. */
    private @Nullable JournalHeader youngHeader;

    private boolean hasMetOutdated;

    Trainer(LearningOptions options, @Nullable ObjectCodec objects, Host host, Digests digests, DelayQueue delayed) {

        this.options = options;
        this.objects = objects;
        this.host = host;
        this.digests = digests;
        labels = new Labels(options.spec().task());
        header = JournalHeader.of(options.spec());
        youngHeader = header;
        reports = new KeyReports(options, host, digests, delayed, workspace);
    }

    /** @throws RefusedException as the model does, here and in {@link #learn} */
    Forecast predict(String key, KeyState state, Example example, Event event) {
        boolean isNew = !state.hasModel();
        try {
            Forecast forecast = model(key, state).predict(example, workspace);
            if (event.hasLabel()) {
                // It will be learned only later, and is refused now if it cannot be.
                loss(forecast, event);
                noteClass(state, event.label(), event.labelText());
            }
            if (isNew) {
                digests.started();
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
            @Nullable Forecast made)
            throws Exception {
        boolean isNew = !state.hasModel();
        Model model = model(key, state);
        Outcome outcome;
        try {
            outcome = labels.learn(model, example, label, labelText, made, workspace);
        } catch (RefusedException e) {
            throw undo(isNew, state, e);
        }
        if (header != null && state.model.takesLesson()) {
            state.model.learned(labels.lesson(example, label, labelText, made), header);
        } else {
            state.model.changed();
        }
        if (isNew) {
            digests.started();
        }
        noteClass(state, label, labelText);
        host.learned(outcome);
        if (labels.task() == Task.MULTICLASS) {
            digests.classified(key, outcome, Labels.name(label, labelText), example);
        } else {
            digests.learned(key, outcome, label, example);
        }
        outcome.alert().ifPresent(alert -> raise(key, alert));
        reports.learned(key, state, model, outcome);
        return outcome;
    }

    /** Keeps an event that has been predicted and has no label for the forecasts, if its time is still to come. */
    void plan(String key, KeyState state, Example example) throws Exception {
        if (options.spec().forecastSteps() > 0
                && example.hasTime()
                && model(key, state).plan(example)) {
            state.model.changed();
            reports.planned(key, state, model(key, state));
        }
    }

    void announce(String key, KeyState state, Event event, Forecast forecast, double loss) {
        announce(key, state, event, forecast, loss, Double.NaN);
    }

    void announce(String key, KeyState state, Event event, Forecast forecast, double loss, double anomaly) {
        digests.totals().events++;
        host.emit(Channels.PREDICTIONS, labels.prediction(key, state.classNames(), event, forecast, loss, anomaly));
    }

    void raise(String key, Alert alert) {
        digests.alerted(key, alert);
        host.emit(Channels.ALERTS, new KeyAlert(key, alert));
    }

    /** Before a model is given up, since nothing else would ever close them. */
    void closeAlerts(String key, KeyState state) {
        if (options.alerts() && state.hasModel()) {
            changing(key, state)
                    .closeAlerts(state.lastEvent.isKnown() ? state.lastEvent.time() : Alert.NO_TIME)
                    .forEach(alert -> raise(key, alert));
        }
    }

    /** Counts those that a model from an export has open. */
    void inheritAlerts(String key, KeyState state) {
        if (options.alerts()) {
            int open = model(key, state).openAlerts();
            host.inherited(open);
            digests.inherited(open);
        }
    }

    double loss(Forecast forecast, Event event) {
        return labels.loss(forecast, event);
    }

    /** Of two classes, 0 is the negative one, and stays its spelling. */
    Event withSide(Event event) {
        return event.label() == 0 && labels.task() == Task.CLASSIFICATION
                ? new Event(
                        event.key(),
                        event.id(),
                        event.time(),
                        event.example(),
                        -1,
                        requireNonNullElse(event.labelText(), "0"),
                        event.origin(),
                        event.kept())
                : event;
    }

    private void noteClass(KeyState state, double label, @Nullable String text) {
        if (labels.task() == Task.CLASSIFICATION) {
            state.setClassNames(state.classNames().seeing(label, text));
        }
    }

    void reject(Event event, @Nullable String reason) {
        host.emit(Channels.REJECTED, Rejection.of(event, String.valueOf(reason)));
    }

    void countLateLabel() {
        digests.totals().lateLabels++;
    }

    void countExpired(KeyState state) {
        state.pending.countExpired();
        state.reports.markOutdated();
        host.expired();
        digests.totals().expired++;
    }

    /** Returns false if the model is outdated, and is to be renewed instead. */
    boolean install(KeyState state, ModelExport export) {
        if (options.models().renews()
                && Model.fromBytes(options.spec(), export.key(), export.state(), objects)
                        .isOutdated()) {
            return false;
        }
        state.model.replace(export.state());
        state.setClassNames(ClassNames.fromMap(export.labels()));
        state.reports.markReported(export.t());
        digests.started();
        return true;
    }

    void conclude(String key, KeyState state, boolean inputEnded, Backlog backlog) throws Exception {
        if (state.hasModel()) {
            digests.totals().youngKeys += inputEnded && model(key, state).rounds() < Totals.YOUNG ? 1 : 0;
            reports.ended(key, state, model(key, state), backlog, inputEnded);
        }
    }

    boolean isOutdated(String key, KeyState state) {
        return state.hasModel() && state.model.get(options.spec(), key, objects).isOutdated();
    }

    /** Whether its model was stored without the seasons that a new one would have, and so takes any time. */
    boolean predatesSeasons(String key, KeyState state) {
        return options.spec().usesTime()
                && state.hasModel()
                && !state.model.get(options.spec(), key, objects).hasSeasons();
    }

    Heartbeat heartbeat(String key, KeyState state) {
        return changing(key, state).heartbeat();
    }

    /** Empty if there is no model. */
    byte[] bytes(String key, KeyState state) {
        return state.hasModel() ? state.model.get(options.spec(), key, objects).toBytes(objects) : new byte[0];
    }

    /** For a change that no journal can replay. */
    private Model changing(String key, KeyState state) {
        Model model = model(key, state);
        state.model.changed();
        return model;
    }

    private Model model(String key, KeyState state) {
        if (!state.hasModel()) {
            ModelExport prior = options.models().prior();
            state.setClassNames(options.labels().classNames());
            Model start = prior == null ? null : Model.fromPrior(options.spec(), key, prior.state(), objects);
            if (prior != null && start != null && !(options.models().renews() && start.isOutdated())) {
                state.model.replace(start.toBytes(objects));
                state.setClassNames(ClassNames.fromMap(prior.labels()));
            }
        }
        boolean isBlank = !state.hasModel();
        boolean isStored = state.model.isUnread();
        Model model = state.model.get(options.spec(), key, objects);
        if (isStored && !hasMetOutdated && model.isOutdated()) {
            hasMetOutdated = true;
            host.note(
                    "stored models keep the stages that they were made with, which are not those of a new one; --renew discards them, so that their keys learn anew");
        }
        GlobalModel global = host.global();
        if (global != null) {
            state.model.changed();
            return global.adopt(model);
        }
        if (isBlank && youngHeader != null) {
            youngHeader = youngHeader.startingFrom(model.toBytes(null));
            state.model.startJournal(youngHeader);
        }
        return model;
    }

    private static RefusedException undo(boolean isNew, KeyState state, RefusedException refusal) {
        if (isNew) {
            state.discardModel();
        }
        return refusal;
    }
}
