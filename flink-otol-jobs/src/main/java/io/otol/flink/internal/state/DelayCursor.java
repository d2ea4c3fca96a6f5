package io.otol.flink.internal.state;

/** The counts of a key's heap of labels that a backtest holds back. */
public final class DelayCursor {
    long size;
    long added;

    /** So many of the first that were added hold forecasts of a model that was discarded. */
    long stale;

    public long size() {
        return size;
    }

    /** Counts one more, and returns how many were ever added before it. */
    public long grow() {
        size++;
        return added++;
    }

    /** Counts one fewer, and returns the new size. */
    public long shrink() {
        return --size;
    }

    public boolean isStale(Pending entry) {
        return entry.place() < stale;
    }
}
