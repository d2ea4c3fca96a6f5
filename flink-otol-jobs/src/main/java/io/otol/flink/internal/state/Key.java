package io.otol.flink.internal.state;

import org.jspecify.annotations.Nullable;

/**
 * A key during its turn.
 *
 * @param group null in a job without global models
 */
public record Key(String name, KeyState state, @Nullable GroupState group) {
    /** The address of one of its ids, in a map that the keys of a group share. */
    public String address(String id) {
        return group == null ? id : state.member + " " + id;
    }

    /** Likewise of a place in one of its queues. No queue of a group's key is so long that its places would meet. */
    public long address(long place) {
        return group == null ? place : (long) state.member << Integer.SIZE | Integer.toUnsignedLong((int) place);
    }
}
