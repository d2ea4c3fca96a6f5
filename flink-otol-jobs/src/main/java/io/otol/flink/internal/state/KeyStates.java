package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ValueState;
import org.jspecify.annotations.Nullable;

/** The current key's {@link KeyState} in Flink's state. A large model lies apart from its bookkeeping, so that most events do not write it. */
public final class KeyStates {

    /** In bytes. Writing a smaller model costs less than looking in a second state. */
    private static final int LEAST_APART = 2048;

    private final ValueState<KeyState> states;
    private final ValueState<byte[]> snapshots;
    private final boolean holdsObjects;

    /** @param holdsObjects whether the backend keeps the very object, as the heap's does. Nothing is then put apart */
    public KeyStates(RuntimeContext context, boolean holdsObjects) {
        this(context.getState(Descriptors.model()), context.getState(Descriptors.snapshot()), holdsObjects);
    }

    KeyStates(ValueState<KeyState> states, ValueState<byte[]> snapshots, boolean holdsObjects) {
        this.states = states;
        this.snapshots = snapshots;
        this.holdsObjects = holdsObjects;
    }

    public @Nullable KeyState get() throws IOException {
        KeyState state = states.value();
        if (state != null && state.model.isApart) {
            state.model.snapshot = requireNonNull(snapshots.value(), "a key's model is missing from the state");
            if (holdsObjects) {
                // It is from a savepoint of another backend.
                state.model.isApart = false;
                clearApart(state.model);
            }
        }
        return state;
    }

    public void put(KeyState state) throws IOException {
        ModelSlot slot = state.model;
        if (!holdsObjects && !slot.isApart) {
            byte[] bytes = slot.inline();
            if (bytes.length >= LEAST_APART) {
                snapshots.update(bytes);
                slot.setApart();
            } else {
                slot.snapshot = bytes;
                clearApart(slot);
            }
        }
        states.update(state);
    }

    private void clearApart(ModelSlot slot) {
        if (slot.hasUsedApart) {
            snapshots.clear();
            slot.hasUsedApart = false;
        }
    }

    public void remove() {
        states.clear();
        snapshots.clear();
    }
}
