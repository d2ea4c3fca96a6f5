package io.otol.flink.internal.sql;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.learn.IncompatibleStateException;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.SqlKey;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.data.RowData;
import org.jspecify.annotations.Nullable;

/** Hands each row to its key's life, and answers with one row. One serves a subtask. */
public final class RowLearner {
    private final LearningOptions options;
    private final Map<String, String> structure;
    private final Map<String, ModelExport> exports = new HashMap<>();
    private final List<Column<ResultRow>> columns;
    private final Views views;
    private final RowEvents events;
    private final RowHost host;
    private final KeyLife life;
    private final @Nullable RowGroup groups;

    /** The views follow Flink's current key. */
    public RowLearner(Call call, Views views) {
        this.views = views;
        options = call.options();
        structure = options.structure();
        columns = ResultRow.columns(options.spec(), options.reports().periods().keySet());
        options.models().warmStart().stream()
                .filter(export -> !GroupExports.isGlobal(export))
                .forEach(export -> exports.put(export.key(), export));
        events = new RowEvents(call);
        host = new RowHost(views);
        life = new KeyLife(options, null, host);
        groups = options.grouping() == null ? null : new RowGroup(options, views, host);
    }

    public RowData accept(RowData row) throws Exception {
        return RowEncoder.row(learn(row), columns);
    }

    private ResultRow learn(RowData row) throws Exception {
        ResultRow result = host.begin();
        Event event;
        try {
            event = events.of(row);
        } catch (RefusedException e) {
            return result.reject(e.getMessage());
        }
        String key = requireNonNullElse(event.key(), Event.NO_KEY);
        SqlKey stored = views.key();
        if (groups != null) {
            return groups.learn(stored, events.partitionOf(row), event, result);
        }
        KeyState state = stored == null ? start(key) : resume(key, stored);
        boolean hasTimes = event.time() != Event.NO_TIME || state.lastEvent.isKnown();
        if (!(options.input().expiresByRows() && hasTimes)) {
            life.wake(key, state, !state.pending.isEmpty() ? host.now() : 0, true);
        }
        result.beginOwnTurn();
        boolean isNew = stored == null && !state.hasModel();
        if (life.accept(key, state, isNew, event)) {
            views.store(new SqlKey(state, structure, null));
        }
        return result.finish(key, state, options.spec());
    }

    private KeyState start(String key) throws Exception {
        views.clearWaiting();
        return warm(key, new KeyState());
    }

    private KeyState warm(String key, KeyState state) throws Exception {
        ModelExport export = exports.get(key);
        if (export != null) {
            life.install(state, export, BacklogCodec.read(export));
        }
        return state;
    }

    private KeyState resume(String key, SqlKey stored) throws Exception {
        KeyState state = stored.state();
        if (!structure.equals(stored.structure())) {
            IncompatibleStateException.checkGrouping(stored.structure(), structure);
            if (!options.models().startsAfresh()) {
                throw IncompatibleStateException.of(StoredSettings.difference(stored.structure(), structure));
            }
            state.discardModel();
            return warm(key, state);
        }
        if (options.models().renews() && state.model.isUnread()) {
            life.renew(key, state);
        }
        return state;
    }
}
