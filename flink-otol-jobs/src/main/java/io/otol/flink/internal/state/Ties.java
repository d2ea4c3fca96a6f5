package io.otol.flink.internal.state;

import io.otol.flink.record.Event;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a key's rows of one time from learning from each other. A key learns each label at once until two rows share a time. It then holds each
 * time's labels back until a later time comes, and goes back to learning at once when its times have long been distinct.
 */
public final class Ties {
    /** Each return of the ties multiplies the wait by this, so that few rows ever meet a label that was learned at once. */
    private static final int PATIENCE = 8;

    private static final int LONGEST_WAIT = 1 << 24;

    /** That of the last label. */
    long time = Event.NO_TIME;

    /** What was predicted for the row of that time that was learned at once; empty if none was. */
    byte[] forecast = Pending.NO_FORECAST;

    /** The {@link RowDigest} of that row. */
    long digest;

    /** For so many more times without a tie, labels are held back. */
    int holds;

    /** What a tie sets that to; 0 until there has been one. */
    int patience;

    /** Null unless the next run will need them. */
    public @Nullable RecentRows recent;

    public boolean hasTied() {
        return patience > 0;
    }

    public boolean holdsLabelAt(long next) {
        return next == time || holds > 1;
    }

    /** The last prediction that knew no label of this time, if the model has since learned one; else empty. */
    public byte[] forecastAt(long next) {
        return next == time ? forecast : Pending.NO_FORECAST;
    }

    /** Takes in a row that has been predicted, and whose label is held back. */
    public void noteHeld(long next) {
        if (next == time) {
            noteTie();
        } else {
            time = next;
            forecast = Pending.NO_FORECAST;
            holds--;
        }
    }

    public void noteTie() {
        patience = holds > 0 ? patience : Math.min(LONGEST_WAIT, PATIENCE * Math.max(1, patience));
        holds = patience;
    }

    public void noteLearned(long next, byte[] made, long ofRow) {
        time = next;
        forecast = made;
        digest = ofRow;
        holds = 0;
    }

    Ties copy() {
        Ties copy = new Ties();
        copy.noteLearned(time, forecast, digest);
        copy.holds = holds;
        copy.patience = patience;
        copy.recent = recent == null ? null : recent.copy();
        return copy;
    }
}
