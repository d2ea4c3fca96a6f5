package io.otol.core.internal.codec;

/** A part of a key's state. */
public interface Stored {
    /** Lists its fields in their stored order, as in {@code count = state.count(count)}. Only a blank part is read into. */
    void transfer(StateStream state);
}
