package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The latest events, in a ring that grows to its limit. */
final class Window {
    /** Those that have had a value, in the order of their first. */
    final List<BinnedColumn> columns = new ArrayList<>();

    private final boolean[] present = new boolean[Row.WIDEST];

    /** For a loss of the residual alone, the scores are 0 and these are residuals: a float could not hold both. */
    float[] labels = {};

    /** What the trees are to correct. */
    float[] scores = {};

    /** What the trees now say. */
    float[] corrections = {};

    float[] importances = {};

    private final int limit;
    private long added;

    Window(int limit) {
        this.limit = limit;
    }

    int size() {
        return (int) Math.min(added, limit);
    }

    void add(Row row, double score, double correction, double label, double importance) {
        int at = (int) (added++ % limit);
        if (at == labels.length) {
            resize(Math.min(limit, Math.max(16, 2 * at)));
        }
        for (int position = 0; position < row.width(); position++) {
            if (!present[position] && !Float.isNaN(row.values[position])) {
                present[position] = true;
                columns.add(new BinnedColumn(position, row.categorical[position], labels.length));
            }
        }
        for (BinnedColumn column : columns) {
            column.set(at, row.values[column.position]);
        }
        labels[at] = (float) label;
        scores[at] = (float) score;
        corrections[at] = (float) correction;
        importances[at] = (float) importance;
    }

    private void resize(int capacity) {
        labels = Arrays.copyOf(labels, capacity);
        scores = Arrays.copyOf(scores, capacity);
        corrections = Arrays.copyOf(corrections, capacity);
        importances = Arrays.copyOf(importances, capacity);
        columns.forEach(column -> column.resize(capacity));
    }

    void transfer(StateStream state) {
        added = state.count(added);
        labels = state.floats(labels, size());
        scores = state.floats(scores, size());
        corrections = state.floats(corrections, size());
        importances = state.floats(importances, size());
        state.each(columns, () -> new BinnedColumn(0, false, 0), column -> column.transfer(state, size()));
        columns.forEach(column -> present[column.position] = true);
    }
}
