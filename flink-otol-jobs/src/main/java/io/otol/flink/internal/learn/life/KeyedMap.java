package io.otol.flink.internal.learn.life;

import org.jspecify.annotations.Nullable;

/** A map that belongs to the current partition, and is stored with it. */
public record KeyedMap<K, V>(Getter<K, V> getter, Putter<K, V> putter, Remover<K> remover) {
    public interface Getter<K, V> {
        @Nullable
        V get(K key) throws Exception;
    }

    public interface Putter<K, V> {
        void put(K key, V value) throws Exception;
    }

    public interface Remover<K> {
        void remove(K key) throws Exception;
    }

    public @Nullable V get(K key) throws Exception {
        return getter.get(key);
    }

    public void put(K key, V value) throws Exception {
        putter.put(key, value);
    }

    public void remove(K key) throws Exception {
        remover.remove(key);
    }
}
