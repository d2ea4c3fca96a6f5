package io.otol.flink.internal.state;

import java.util.LinkedHashSet;
import java.util.Set;

/** On the heap backend, lets only the latest young keys keep a model beside their journal. Any other's is replayed when it is needed. */
public final class YoungModels {
    /** A job with no more keys never replays, and so many young models of {@code auto} with 32 features take about 150 MB. */
    static final int MOST = 10_000;

    private final Set<ModelSlot> held = new LinkedHashSet<>();

    /** Call it when a key's turn is over. */
    public void note(KeyState state) {
        ModelSlot slot = state.model;
        if (slot.model != null && slot.isYoung()) {
            if (held.add(slot) && held.size() > MOST) {
                ModelSlot eldest = held.iterator().next();
                held.remove(eldest);
                // A checkpoint that is being written meanwhile reads only the journal.
                eldest.model = eldest.isYoung() ? null : eldest.model;
            }
        } else if (!held.isEmpty()) {
            held.remove(slot);
        }
    }
}
