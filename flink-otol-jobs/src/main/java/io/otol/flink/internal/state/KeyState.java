package io.otol.flink.internal.state;

import org.jspecify.annotations.Nullable;

/** One key's model and bookkeeping. */
public final class KeyState {

    final ModelSlot model = new ModelSlot();
    public final PendingCursor pending = new PendingCursor();
    public final DelayCursor delayed = new DelayCursor();
    public final LastEventTime lastEvent = new LastEventTime();
    public final ReportMarks reports = new ReportMarks();

    /** Its number in its group; 0 in a job without global models. */
    public int member;

    /** Null unless its silences are watched. */
    @Nullable
    SilenceMarks silence;

    private ClassNames classNames = ClassNames.UNKNOWN;
    private long lastActive;

    public SilenceMarks silence() {
        if (silence == null) {
            silence = new SilenceMarks();
        }
        return silence;
    }

    /** Says whether this was the time of its alarm for a silence, which is then unset. */
    public boolean takeAlarm(long time) {
        if (silence == null || silence.alarm != time) {
            return false;
        }
        silence.alarm = SilenceMarks.NO_ALARM;
        return true;
    }

    public ClassNames classNames() {
        return classNames;
    }

    public void setClassNames(ClassNames names) {
        classNames = names;
    }

    /** The machine's time at its last event; 0 while no timer watches for idleness. */
    public long lastActive() {
        return lastActive;
    }

    public void setLastActive(long time) {
        lastActive = time;
    }

    public boolean hasModel() {
        return model.isFilled();
    }

    /** Takes the bytes of a model in place of its own. */
    public void replaceModel(byte[] bytes) {
        model.replace(bytes);
    }

    /** About the size of the model's bytes. It costs as much as writing them. */
    public int weigh() {
        return model.model == null ? model.snapshot.length : model.model.toBytes(model.objects).length;
    }

    /** Forgets the model and its counts. What is pending stays, and is predicted anew. */
    public void discardModel() {
        model.replace(new byte[0]);
        classNames = ClassNames.UNKNOWN;
        reports.ratioBin = ReportMarks.NO_BIN;
        reports.round = 0;
        pending.expired = 0;
        pending.staleBefore = pending.tail;
        delayed.stale = delayed.added;
        silence = null;
    }
}
