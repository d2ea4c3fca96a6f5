package io.otol.flink.internal.sql;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.learn.life.KeyShell;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.data.RowData;

/** Hands each row to the {@link KeyShell}, and answers with one row. One serves a subtask. */
public final class RowLearner {
    private final LearningOptions options;
    private final Map<String, ModelExport> globals = new HashMap<>();
    private final List<Column<ResultRow>> columns;
    private final RowEvents events;
    private final RowStore store;
    private final RowSeries series;
    private final RowListener listener = new RowListener();
    private final KeyShell keys;

    /** The views follow Flink's current key. */
    public RowLearner(Call call, Views views) {
        options = call.options();
        columns = ResultRow.columns(options.spec(), options.reports().periods().keySet());
        events = new RowEvents(call);
        store = new RowStore(options, views);
        series = new RowSeries(call, store);
        keys = new KeyShell(options, null, store, System::currentTimeMillis, listener);
        for (ModelExport export : options.models().warmStart()) {
            if (!GroupExports.isGlobal(export)) {
                keys.expect(export, BacklogCodec.read(export));
            } else if (options.grouping() != null) {
                globals.put(export.key(), export);
            }
        }
    }

    public RowData accept(RowData row) throws Exception {
        try {
            return RowEncoder.row(learn(row), columns);
        } catch (RefusedException e) {
            return RowEncoder.row(new ResultRow().reject(e.getMessage()), columns);
        }
    }

    private ResultRow learn(RowData row) throws Exception {
        Event event = events.of(row);
        String name = requireNonNullElse(event.key(), Event.NO_KEY);
        ResultRow result = listener.begin(name);
        ModelExport global = store.open(name) ? globals.get(GroupExports.keyOf(events.partitionOf(row))) : null;
        if (global != null) {
            keys.installGlobal(global);
        }
        series.follow(event);
        keys.meet(name);
        Key known = store.own();
        if (known != null) {
            List<Event> zeros = series.zerosBefore(event, known, keys.models());
            catchUp(known, event);
            for (Event zero : zeros) {
                keys.accept(zero);
            }
        }
        result.beginOwnTurn();
        keys.accept(event);
        return result.finish(store.own(), keys.models());
    }

    /** Does what is left from the key's earlier rows. Flink has no timers for a function that passes columns through. */
    private void catchUp(Key key, Event event) throws Exception {
        KeyState state = key.state();
        if (state.hasModel()) {
            // It may drop an event of the journal.
            keys.models().read(key);
        }
        boolean goesByRows =
                options.input().expiresByRows() && (event.time() != Event.NO_TIME || state.lastEvent.isKnown());
        if (!state.pending.isEmpty() && !goesByRows) {
            keys.wake(key.name(), System.currentTimeMillis(), true);
        }
    }
}
