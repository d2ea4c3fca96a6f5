package io.otol.flink.internal.state;

import io.otol.core.Model;
import io.otol.core.part.ObjectCodec;
import org.jspecify.annotations.Nullable;

/**
 * A key's model as it is stored: a snapshot of its bytes, and a journal of the few events that the snapshot lacks. A young key has only
 * the journal. {@link ModelStore} reads the model at its first use, since only the operator has the spec.
 */
final class ModelSlot {
    static final byte[] NONE = {};

    @Nullable
    Model model;

    @Nullable
    ObjectCodec objects;

    /** Empty if there is none, if it is outdated, or if it lies apart and is not at hand. */
    byte[] snapshot = NONE;

    /** Null if the model is stored whole. */
    @Nullable
    Journal journal;

    /** Whether the snapshot is in a state of its own, so that only the journal is written. */
    boolean isApart;

    /** Whether that state holds a snapshot, even an outdated one. */
    boolean hasUsedApart;

    boolean isFilled() {
        return model != null || snapshot.length > 0 || journal != null || isApart;
    }

    /** Whether its journal starts from a new model. */
    boolean isYoung() {
        return journal != null && !isApart && snapshot.length == 0;
    }

    /** From now on the model is written whole. */
    void dropSnapshot() {
        journal = null;
        isApart = false;
        snapshot = NONE;
    }

    /** @param bytes empty for no model */
    void replace(byte[] bytes) {
        dropSnapshot();
        model = null;
        snapshot = bytes;
    }

    /** What is written before the journal, beside the key's bookkeeping. */
    byte[] inline() {
        if (isApart || isYoung()) {
            return NONE;
        }
        return model == null || snapshot.length > 0 ? snapshot : model.toBytes(objects);
    }

    /** Notes that {@link #inline} has been stored apart. */
    void setApart() {
        isApart = true;
        hasUsedApart = true;
    }
}
