package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.Example;
import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each key its turn, with no Flink: it fetches the key's state, hands it to {@link KeyLife}, and stores it. One of these serves
 * a subtask, whether its keys learn alone or in groups, and whether an operator or SQL runs it. Not safe for several threads.
 */
public final class KeyShell {
    /** A global model is large, so it is exported this many times more seldom than a key's. */
    private static final int GLOBAL_EXPORT_PERIODS = 100;

    private final LearningOptions options;
    private final KeyStore store;
    private final KeyClock clock;
    private final KeyListener listener;
    private final ModelStore models;
    private final Agenda agenda;
    private final KeyLife life;

    /** In a global model's events; 0 for none. */
    private final long globalExportPeriod;

    /** The exports that wait for their key's first event. */
    private final Map<String, Expected> expected = new HashMap<>();

    private record Expected(ModelExport export, Backlog backlog) {}

    private interface Turn {
        void take(Key key) throws Exception;
    }

    /** The codec is needed only for a learner of the user's own. */
    public KeyShell(
            LearningOptions options,
            @Nullable ObjectCodec objects,
            KeyStore store,
            KeyClock clock,
            KeyListener listener) {
        this.options = options;
        this.store = store;
        this.clock = clock;
        this.listener = listener;
        models = new ModelStore(
                options.spec(),
                objects,
                options.models().prior(),
                dropped -> listener.emit(Channels.REJECTED, dropped));
        agenda = new Agenda(store, !options.labels().delay().isZero());
        life = new KeyLife(options, models, store, agenda, clock, listener);
        globalExportPeriod = GLOBAL_EXPORT_PERIODS
                * Math.min(Integer.MAX_VALUE, options.reports().periods().getOrDefault(Channels.MODELS, 0L));
    }

    public ModelStore models() {
        return models;
    }

    /** Uses the record or rejects it. */
    public void accept(Event event) throws Exception {
        if (options.groupsByEvents() && event.group() == null) {
            listener.emit(
                    Channels.REJECTED, Rejection.of(event, "it has no group, and each group has its global model"));
            return;
        }
        String name = requireNonNullElse(event.key(), Event.NO_KEY);
        meet(name);
        GroupState group = group();
        long exported = globalExportsDue(group);

        if (group != null) {
            moveTime(group, event);
        }
        KeyState known = store.get(name);
        Key key = open(name, known, group);
        if (life.accept(key, known == null, event)) {
            store.put(name, key.state(), known == null);
        }
        put(group);
        if (group != null && globalExportsDue(group) > exported) {
            listener.exportGlobal(group, new byte[0]);
        }
    }

    /** Starts a key of the current partition from the export that has waited for it, if there is one. */
    public void meet(String name) throws Exception {
        Expected first = expected.isEmpty() ? null : expected.remove(name);
        if (first != null) {
            install(first.export, first.backlog);
        }
    }

    private long globalExportsDue(@Nullable GroupState group) {
        return group == null || globalExportPeriod == 0
                ? 0
                : group.model(options.spec()).rounds() / globalExportPeriod;
    }

    private void moveTime(GroupState group, Event event) throws Exception {
        Example example = event.example();
        long time = example != null && example.hasTime() ? example.time() : event.time();
        if (time == Event.NO_TIME
                || life.isPlanAhead(event)
                || (example == null && !options.input().ordersByTime())) {
            return;
        }
        // A wild time would release all that every key holds back.
        boolean isWild = group.lastEvent.isFarFrom(time);
        group.lastEvent.accept(time);
        if (!isWild) {
            if (example != null && event.hasLabel()) {
                life.caveats.cameInGroup(time < group.clock);
            }
            group.clock = Math.max(group.clock, time);
            catchUp(group, time - 1);
            if (example != null) {
                group.model(options.spec()).reach(time);
            }
        }
    }

    private void catchUp(GroupState group, long time) throws Exception {
        for (Pending due = agenda.takeDue(group, time); due != null; due = agenda.takeDue(group, time)) {
            long deadline = due.deadline();
            visit(group, requireNonNull(requireNonNull(due.half()).key()), key -> life.catchUp(key, deadline));
        }
    }

    /** Answers {@link KeyClock#wakeAt}. A global model keeps what a retired key has taught it. */
    public void wake(String name, long time, boolean byClock) throws Exception {
        GroupState group = group();
        if (group != null && !byClock && options.input().ordersByTime() && !clock.hasEnded()) {
            catchUp(group, Math.min(time, Long.MAX_VALUE - 1));
        }
        KeyState state = store.get(name);
        if (state != null && life.wake(open(name, state, group), time, byClock)) {
            store.put(name, state, false);
        } else if (state != null) {
            store.remove(name);
        }
        put(group);
    }

    /** Keeps a key's export until its first event, which tells its partition. */
    public void expect(ModelExport export, Backlog backlog) {
        expected.put(export.key(), new Expected(export, backlog));
    }

    /** Starts a key of the current partition from its export, unless it has a model. */
    public void install(ModelExport export, Backlog backlog) throws Exception {
        GroupState group = group();
        KeyState known = store.get(export.key());
        if (known == null || !known.hasModel()) {
            Key key = open(export.key(), known, group);
            life.install(key, export, backlog);
            store.put(key.name(), key.state(), known == null);
        }
        put(group);
    }

    /** Starts the current group's global model from its export. */
    public void installGlobal(ModelExport export) throws Exception {
        GroupState group = store.group();
        group.replaceModel(export.backlog().length > 0 && agenda.delaysLabels() ? export.backlog() : export.state());
        put(group);
    }

    /** Forgets the models of the current partition, which has these keys. */
    public void discardModels(List<String> names) throws Exception {
        GroupState group = group();
        if (group != null) {
            group.replaceModel(new byte[0]);
        }
        visitAll(group, names, key -> key.state().discardModel());
    }

    /** Counts these keys' idle time from now, as is needed once the time to live has changed. */
    public void restartIdleness(List<String> names) throws Exception {
        visitAll(group(), names, life::restartIdleness);
    }

    /** Tells the pager of these keys' open alerts, after a restore. */
    public void remind(List<String> names) throws Exception {
        visitAll(group(), names, life::remind);
    }

    /** The input has ended for the current partition, which has these keys. */
    public void end(List<String> names) throws Exception {
        GroupState group = group();
        GroupState exported = options.reports().periods().containsKey(Channels.MODELS) ? group : null;
        byte[] before =
                exported == null ? new byte[0] : exported.model(options.spec()).toBytes();
        visitAll(group, names, key -> life.conclude(key, true));
        if (exported != null && agenda.delaysLabels()) {
            listener.exportGlobal(exported, before);
        } else if (exported != null) {
            // The next run teaches it again what its keys have just learned from their backlogs.
            GroupState toGoOn = new GroupState();
            toGoOn.replaceModel(before);
            listener.exportGlobal(toGoOn, new byte[0]);
        }
    }

    public void sendDigest() {
        life.digests.send();
    }

    private void visitAll(@Nullable GroupState group, List<String> names, Turn turn) throws Exception {
        for (String name : names) {
            visit(group, name, turn);
        }
        put(group);
    }

    private void visit(@Nullable GroupState group, String name, Turn turn) throws Exception {
        KeyState state = store.get(name);
        if (state != null) {
            turn.take(open(name, state, group));
            store.put(name, state, false);
        }
    }

    private Key open(String name, @Nullable KeyState known, @Nullable GroupState group) {
        KeyState state = requireNonNullElseGet(known, KeyState::new);
        if (known == null && group != null) {
            state.member = group.admit();
        }
        listener.turnOf(name);
        return new Key(name, state, group);
    }

    private @Nullable GroupState group() throws Exception {
        return options.grouping() == null ? null : store.group();
    }

    private void put(@Nullable GroupState group) throws Exception {
        if (group != null) {
            store.put(group);
        }
    }
}
