package io.otol.flink.internal.learn.life;

import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.channel.KeyView;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks the wanted channels for their records, after each event that a key learns and when it ends. */
final class KeyReports {
    private final List<Subscription> subscriptions;
    private final int forecastSteps;
    private final KeyListener listener;
    private final Digests digests;
    private final ModelStore models;
    private final KeyStore store;
    private final KeyClock clock;
    private boolean hasMissedForecast;

    private record Subscription(Channel<?> channel, long period) {}

    KeyReports(
            LearningOptions learning,
            ModelStore models,
            KeyStore store,
            KeyClock clock,
            KeyListener listener,
            Digests digests) {
        ReportOptions options = learning.reports();
        subscriptions = Channels.ALL.stream()
                .filter(options.periods()::containsKey)
                .map(channel -> new Subscription(channel, options.periods().getOrDefault(channel, 0L)))
                .toList();
        forecastSteps = learning.spec().forecastSteps();
        this.listener = listener;
        this.digests = digests;
        this.models = models;
        this.store = store;
        this.clock = clock;
    }

    void learned(Key key, Model model, Outcome outcome) throws Exception {
        key.state().reports.setNewPlans(false);
        report(new View(key, model, outcome, null, false));
    }

    /** A subtask that is not told of the input's end could never show the plans that stand there. So it forecasts anew at once, if it does after every label. */
    void planned(Key key, Model model) throws Exception {
        key.state().reports.setNewPlans(true);
        if (!clock.seesTheEnd() && subscriptions.contains(new Subscription(Channels.FORECASTS, 1))) {
            emit(Channels.FORECASTS, new View(key, model, null, null, false), true);
        }
    }

    void ended(Key key, Model model, Backlog backlog, boolean inputEnded) throws Exception {
        if (key.state().reports.isCurrent(model.rounds())) {
            digests.measured(key.name(), key.state(), model, model.metrics(), inputEnded);
        }
        if (forecastSteps > 0 && !model.canForecast()) {
            digests.tooYoung(key.name());
        }
        List<Long> times = inputEnded ? clock.inputTimes() : List.of();
        if (!times.isEmpty() && model.lastTime().orElse(Long.MAX_VALUE) < times.get(times.size() - 1)) {
            // Its last forecast is for steps that the input has passed since.
            key.state().reports.setNewPlans(true);
        }
        report(new View(key, model, null, backlog, inputEnded));
    }

    private void report(View key) throws Exception {
        long rounds = key.model.rounds();
        for (Subscription wanted : subscriptions) {
            boolean isOnPeriod = wanted.period > 0 && rounds > 0 && rounds % wanted.period == 0;
            emit(
                    wanted.channel,
                    key,
                    key.outcome == null ? !isOnPeriod || key.state().reports.hasNewPlans() : isOnPeriod);
        }
    }

    private <T> void emit(Channel<T> channel, View key, boolean isDue) throws Exception {
        List<T> records = channel.report(key, isDue);
        for (int i = 0; i < records.size(); i++) {
            listener.emit(channel, records.get(i));
        }
    }

    private final class View implements KeyView {
        private final Key key;
        private final Model model;
        private final @Nullable Outcome outcome;

        /** What was held back when the key ended; null while it goes on. */
        private final @Nullable Backlog backlog;

        private final boolean inputEnded;

        View(Key key, Model model, @Nullable Outcome outcome, @Nullable Backlog backlog, boolean inputEnded) {
            this.key = key;

            this.model = model;
            this.outcome = outcome;
            this.backlog = backlog;
            this.inputEnded = inputEnded;
        }

        @Override
        public String key() {
            return key.name();
        }

        @Override
        public KeyState state() {
            return key.state();
        }

        @Override
        public Model model() {
            return model;
        }

        @Override
        public @Nullable Outcome outcome() {
            return outcome;
        }

        @Override
        public Metrics takeMetrics() {
            Metrics metrics = model.metrics();
            key.state().reports.markReported(metrics.t());
            digests.measured(key.name(), key.state(), model, metrics, inputEnded);
            return metrics;
        }

        @Override
        public List<Outlook> forecast() {
            List<Outlook> steps =
                    model.forecastAfter(inputEnded ? clock.inputTimes() : List.of(), forecastSteps, models.workspace());
            digests.forecast(key.name(), model.rounds(), steps);
            if (steps.isEmpty() && model.canForecast()) {
                digests.gone(key.name());
            } else if (steps.isEmpty() && !hasMissedForecast) {
                hasMissedForecast = true;
                listener.note("a key gets no forecast until it has learned events at two different times"
                        + (key.name().equals(Event.NO_KEY)
                                ? ""
                                : "; the first such key is " + Names.printable(Names.quote(key.name()))));
            }
            return steps;
        }

        @Override
        public ModelExport export() throws Exception {
            return listener.export(
                    key,
                    models,
                    backlog != null
                            ? backlog
                            : key.state().backlog(DelayQueue.of(key, store).all()));
        }

        @Override
        public boolean hasBacklog() {
            return backlog != null
                    && (backlog.model().length > 0 || !backlog.waiting().isEmpty());
        }
    }
}
