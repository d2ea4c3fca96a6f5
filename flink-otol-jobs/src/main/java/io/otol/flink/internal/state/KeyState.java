package io.otol.flink.internal.state;

import io.otol.flink.record.Event;
import java.util.List;
import java.util.Map;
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

    /** Null until it has a label with a time. */
    @Nullable
    Ties ties;

    /** Null unless it was started from an export that had times. */
    @Nullable
    EarlierRun earlierRun;

    /** At the input's end, its last bucket and the plans that follow it. They are used once the place to go on from is exported. */
    List<Event> tail = List.of();

    /** The kept fields of its latest event, which its forecasts repeat. */
    public Map<String, String> kept = Map.of();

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

    public Ties ties() {
        if (ties == null) {
            ties = new Ties();
        }
        return ties;
    }

    public @Nullable EarlierRun earlierRun() {
        return earlierRun;
    }

    /** Goes on where an export stood. */
    public void resume(@Nullable Ties exported, @Nullable EarlierRun run) {
        ties = exported == null ? null : exported.copy();
        earlierRun = run;
    }

    public List<Event> tail() {
        return tail;
    }

    public void setTail(List<Event> events) {
        tail = events;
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
        ties = null;
        earlierRun = null;
    }

    /** That of a key which goes on. What waits for a label is left out, since that can be most of a job's state. */
    public Backlog backlog(List<Pending> labels) {
        return new Backlog(new byte[0], labels, List.of(), copyOfTies(), new byte[0], List.of(), kept);
    }

    public @Nullable Ties copyOfTies() {
        return ties == null ? null : ties.copy();
    }
}
