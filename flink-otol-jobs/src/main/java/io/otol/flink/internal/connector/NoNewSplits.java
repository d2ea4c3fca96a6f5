package io.otol.flink.internal.connector;

import java.util.List;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.jspecify.annotations.Nullable;

/** For readers that already have all their work: Flink hands each its own progress back on a restore. */
record NoNewSplits<S extends SourceSplit, C>(SplitEnumeratorContext<S> context, C state)
        implements SplitEnumerator<S, C> {
    @Override
    public void start() {}

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {}

    @Override
    public void addSplitsBack(List<S> splits, int subtask) {}

    @Override
    public void addReader(int subtask) {
        context.signalNoMoreSplits(subtask);
    }

    @Override
    public C snapshotState(long checkpoint) {
        return state;
    }

    @Override
    public void close() {}
}
