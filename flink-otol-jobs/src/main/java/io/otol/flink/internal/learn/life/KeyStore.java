package io.otol.flink.internal.learn.life;

import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import org.jspecify.annotations.Nullable;

/** Where the current partition's state lies. A partition is one key, or in a job with global models one group of keys. */
public interface KeyStore {
    @Nullable
    KeyState get(String key) throws Exception;

    /** Call it after every change. Unless the state is new, it is the object that {@link #get} has just given. */
    void put(String key, KeyState state, boolean isNew) throws Exception;

    void remove(String key) throws Exception;

    /** Only with global models: the partition's own state, or a new one. */
    GroupState group() throws Exception;

    void put(GroupState group) throws Exception;

    Waiting waiting();

    /**
     * @param pending the events and labels that wait for each other, by {@link Key#address(String)} of their id
     * @param pendingOrder their ids, by {@link Key#address(long)} of their place in the order in which they came
     * @param delayed the labels that a backtest holds back, and a group's agenda
     */
    record Waiting(
            KeyedMap<String, Pending> pending, KeyedMap<Long, String> pendingOrder, KeyedMap<Long, Pending> delayed) {}
}
