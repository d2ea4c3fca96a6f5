package io.otol.flink.internal.state;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.ObjectCodec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A key's model, and the least that must be written to store it. That is one of three: a young key's {@link Journal}; the model's
 * bytes; or, where a snapshot of it is stored apart, the journal since. It stays unread until it is asked for, since only the operator has the spec.
 */
public final class ModelSlot {

    private static final byte[] NONE = {};

    private @Nullable Model model;
    private @Nullable ObjectCodec objects;

    /** The model's bytes from before the journal, if they are at hand. */
    private byte[] snapshot = NONE;

    @Nullable
    Journal journal;

    /** Whether the snapshot is in a state of its own, so that only the journal is written. */
    boolean isApart;

    /** Whether that state holds a snapshot, even an outdated one. */
    boolean hasUsedApart;

    /** False until an event has been predicted, and after a discard. */
    public boolean isFilled() {
        return model != null || snapshot.length > 0 || journal != null || isApart;
    }

    public boolean isUnread() {
        return model == null && isFilled();
    }

    /** Reads the model at the first call, or makes a new one. Whoever changes it must say so, by {@link #changed} or {@link #learned}. */
    public Model get(LearnerSpec spec, String key, @Nullable ObjectCodec objects) {
        if (model == null) {
            model = isFilled() ? read(spec, key, objects) : spec.newModel(key);
            this.objects = objects;
            snapshot = NONE;
        }
        return model;
    }

    private Model read(LearnerSpec spec, String key, @Nullable ObjectCodec objects) {
        if (journal == null) {
            return Model.fromBytes(spec, key, snapshot, objects);
        }
        Model replayed = journal.replay(spec, key, snapshot);
        boolean hasSameSettings = replayed.spec() == spec;
        if (!hasSameSettings || !(isApart || journal.isYoung())) {
            changed();
        }
        return hasSameSettings ? replayed : Model.fromBytes(spec, key, replayed.toBytes(null), objects);
    }

    /** Has the new model that {@link #get} has just made stored as its events. The header starts from that model. */
    public void startJournal(JournalHeader header) {
        journal = new Journal(header, List.of());
    }

    /** Whether one more event can be stored in place of the model. */
    public boolean takesLesson() {
        return journal == null ? isApart : !journal.isFull();
    }

    /** @param header that of a journal which goes on from a snapshot */
    public void learned(Lesson lesson, JournalHeader header) {
        journal = journal == null ? new Journal(header, List.of(lesson)) : journal.plus(lesson);
    }

    boolean holdsYoungModel() {
        return model != null && journal != null && journal.isYoung();
    }

    /** A checkpoint that is being written meanwhile reads only the journal. */
    void dropYoungModel() {
        if (holdsYoungModel()) {
            model = null;
        }
    }

    /** The model must be written whole. */
    public void changed() {
        journal = null;
        isApart = false;
        snapshot = NONE;
    }

    /** @param bytes empty for no model */
    public void replace(byte[] bytes) {
        changed();
        model = null;
        snapshot = bytes;
    }

    /** About the size of the model's bytes. It costs as much as writing them. */
    public int weigh() {
        return model == null ? snapshot.length : model.toBytes(objects).length;
    }

    /** What is written before the journal, beside the key's bookkeeping. */
    byte[] inline() {
        if (isApart || (journal != null && journal.isYoung())) {
            return NONE;
        }
        return model == null || snapshot.length > 0 ? snapshot : model.toBytes(objects);
    }

    /** Keeps the snapshot for whoever needs it next: {@link #get}, or {@link #inline}. */
    void hold(byte[] bytes) {
        snapshot = bytes;
    }

    /** Notes that {@link #inline} has been stored apart. */
    void setApart() {
        isApart = true;
        hasUsedApart = true;
    }
}
