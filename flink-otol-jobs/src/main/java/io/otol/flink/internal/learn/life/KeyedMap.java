package io.otol.flink.internal.learn.life;

import org.jspecify.annotations.Nullable;

/** A map that belongs to the current key, and is stored with it. */
public interface KeyedMap<K, V> {
    /** Null if there is none. */
    @Nullable
    V get(K key) throws Exception;

    /** Replaces any value that it had. */
    void put(K key, V value) throws Exception;

    /** Does nothing if there is none. */
    void remove(K key) throws Exception;
}
