package io.otol.flink.internal.sql;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.IncompatibleStateException;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.learn.life.LearningOptions;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.SqlKey;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.table.data.RowData;

/** Hands each row to its key's life, and answers with one row. One serves a subtask. */
public final class RowLearner {
    private final LearningOptions options;
    private final Map<String, String> structure;
    private final Map<String, ModelExport> exports = new HashMap<>();
    private final Views views;
    private final RowEvents events;
    private final RowHost host;
    private final KeyLife life;

    /** The views follow Flink's current key. */
    public RowLearner(Call call, Views views) {
        this.views = views;
        options = call.options();
        structure = options.structure();
        options.warmStart.forEach(export -> exports.put(export.key(), export));
        events = new RowEvents(call);
        host = new RowHost(views);
        life = new KeyLife(options, null, host);
    }

    /** Returns the columns of {@link ResultRow#TYPE}. */
    public RowData accept(RowData row) throws Exception {
        ResultRow result = host.begin();
        Event event;
        try {
            event = events.of(row);
        } catch (RefusedException e) {
            result.rejected = e.getMessage();
            return result.toRow(null, null);
        }
        String key = requireNonNullElse(event.key(), Event.NO_KEY);
        SqlKey stored = views.key();
        KeyState state = stored == null ? start(key) : resume(key, stored);
        boolean hasTimes = event.time() != Event.NO_TIME || state.timeVotes != 0;
        if (!(options.expiresByRows && hasTimes)) {
            life.wake(key, state, state.head < state.tail ? host.now() : 0, true);
        }
        result.lastLoss = Double.NaN;
        host.forgetRejection();
        boolean isNew = stored == null && !state.hasModel();
        if (life.accept(key, state, isNew, event)) {
            views.store(new SqlKey(state, structure));
        }
        host.settle();
        return finish(result, key, state);
    }

    private RowData finish(ResultRow result, String key, KeyState state) {
        return result.rejected != null || !state.hasModel()
                ? result.toRow(null, null)
                : result.toRow(state.model(options.spec, key, null), state.expired);
    }

    private KeyState start(String key) throws Exception {
        views.clearShelves();
        return warm(key, new KeyState());
    }

    private KeyState warm(String key, KeyState state) throws Exception {
        ModelExport export = exports.get(key);
        if (export != null) {
            life.install(state, export);
        }
        return state;
    }

    private KeyState resume(String key, SqlKey stored) throws Exception {
        KeyState state = stored.state();
        if (!structure.equals(stored.structure())) {
            if (!options.startsAfresh) {
                throw IncompatibleStateException.of(StoredSettings.difference(stored.structure(), structure));
            }
            state.discardModel();
            return warm(key, state);
        }
        if (options.renews && state.isUnread()) {
            life.renew(key, state);
        }
        return state;
    }
}
