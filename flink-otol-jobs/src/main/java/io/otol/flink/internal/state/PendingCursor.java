package io.otol.flink.internal.state;

/** Where a key stands in its queue of events and labels that wait for each other. Places count up for ever. */
public final class PendingCursor {
    long head;
    long tail;
    long headDeadline;
    long waiting;
    long expired;

    /** The entries before this place hold forecasts of a model that was discarded. */
    long staleBefore;

    public boolean isEmpty() {
        return head == tail;
    }

    public long head() {
        return head;
    }

    public long tail() {
        return tail;
    }

    /** Takes the next free place, and returns it. */
    public long append() {
        return tail++;
    }

    /** Gives up the oldest place, and returns it. */
    public long advance() {
        return head++;
    }

    /** No entry times out before this. */
    public long headDeadline() {
        return headDeadline;
    }

    public void setHeadDeadline(long deadline) {
        headDeadline = deadline;
    }

    public long waiting() {
        return waiting;
    }

    public void countWaiting(int change) {
        waiting += change;
    }

    /** How many events' labels did not come. */
    public long expired() {
        return expired;
    }

    public void countExpired() {
        expired++;
    }

    public boolean isStale(Pending entry) {
        return entry.place() < staleBefore;
    }
}
