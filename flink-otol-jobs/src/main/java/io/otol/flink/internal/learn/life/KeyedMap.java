package io.otol.flink.internal.learn.life;

import org.jspecify.annotations.Nullable;

/** A map that belongs to the current key, and is stored with it. */
public interface KeyedMap<K, V> {
    @Nullable
    V get(K key) throws Exception;

    void put(K key, V value) throws Exception;

    void remove(K key) throws Exception;
}
