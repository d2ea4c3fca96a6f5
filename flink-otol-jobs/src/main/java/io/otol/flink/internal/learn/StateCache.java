package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.KeyedMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.ToIntFunction;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * States by their name in Flink's current key. A backend that stores bytes would decode and encode a model for every event, so there the busiest are kept as
 * objects, and are written back when they leave and before each checkpoint.
 *
 * <p>A state gets in at its second use, and once the cache is full only if the first was later than the last use of the one that would leave,
 * as in LIRS (Jiang and Zhang, 2002). So neither a sweep of cold keys nor more keys in turn than it holds can flush it.
 * Caffeine would take in and weigh every cold key, and on a million keys by Zipf's law it ran at 0.73 to 0.79 of this rate.
 */
final class StateCache<V> {

    /** As objects, a model takes 1.4 to 2 times its bytes. */
    private static final int HEAP_PER_BYTE = 2;

    private static final int OVERHEAD_BYTES = 1024;

    /** The history then remembers several times as many misses as the cache holds states. */
    private static final int BYTES_PER_MISS = 2048;

    private final KeyedStateBackend<String> backend;
    private final KeyedMap<String, V> store;
    private final ToIntFunction<V> bytesOf;
    private final LongSupplier limit;
    private final boolean caches;
    private final Map<Address, Cached<V>> cache = new LinkedHashMap<>(16, 0.75f, true);
    private @Nullable MissHistory misses;

    /** The latest state that was asked for, cached or not, so that asking again gives the same object. */
    private @Nullable Cached<V> latest;

    private long cachedBytes;

    /** Counts the changes to all states. */
    private long clock;

    private record Address(String partition, String name) {}

    private static final class Cached<V> {
        final Address address;
        final V state;

        /** 0 unless it is in the cache. */
        long bytes;

        long changes;
        long lastUse;
        boolean dirty;

        Cached(Address address, V state) {
            this.address = address;
            this.state = state;
        }
    }

    /** @param limit in bytes of the heap */
    StateCache(
            KeyedStateBackend<String> backend,
            KeyedMap<String, V> store,
            ToIntFunction<V> bytesOf,
            LongSupplier limit) {
        this.bytesOf = bytesOf;
        this.backend = backend;
        this.store = store;
        this.limit = limit;
        caches = !holdsObjects(backend);
    }

    static boolean holdsObjects(KeyedStateBackend<String> backend) {
        return backend instanceof HeapKeyedStateBackend;
    }

    @Nullable
    V get(String name) throws Exception {
        if (!caches) {
            return store.get(name);
        }
        Address address = new Address(backend.getCurrentKey(), name);
        Cached<V> known = find(address);
        if (known == null) {
            V state = store.get(name);
            known = state == null ? null : new Cached<>(address, state);
        }
        latest = known;
        return known == null ? null : known.state;
    }

    private @Nullable Cached<V> find(Address address) {
        return latest != null && latest.address.equals(address) ? latest : cache.get(address);
    }

    /** Call it after every change to a state of Flink's current key. */
    void put(String name, V state) throws Exception {
        if (!caches) {
            store.put(name, state);
            return;
        }
        Address address = new Address(backend.getCurrentKey(), name);
        Cached<V> known = find(address);
        Cached<V> cached = known == null ? new Cached<>(address, state) : known;
        latest = cached;
        cached.lastUse = ++clock;
        if (cached.bytes == 0) {
            if (!admits(address)) {
                store.put(name, state);
                return;
            }
            cache.put(address, cached);
        }
        cached.dirty = true;
        // A model grows while it is young, so it is weighed again at each power of two.
        if (Long.bitCount(++cached.changes) == 1) {
            cachedBytes -= cached.bytes;
            cached.bytes = (long) HEAP_PER_BYTE * bytesOf.applyAsInt(state) + OVERHEAD_BYTES;
            cachedBytes += cached.bytes;
        }
        if (cachedBytes > limit.getAsLong()) {
            evict();
            backend.setCurrentKey(address.partition);
        }
    }

    private boolean admits(Address address) {
        if (misses == null) {
            misses = new MissHistory(limit.getAsLong() / BYTES_PER_MISS);
        }
        long before = misses.note(address, clock);
        if (before == MissHistory.UNKNOWN || cache.isEmpty()) {
            return before != MissHistory.UNKNOWN;
        }
        Cached<V> eldest = cache.values().iterator().next();
        return cachedBytes + eldest.bytes <= limit.getAsLong() || before > eldest.lastUse;
    }

    void remove(String name) throws Exception {
        Cached<V> cached = cache.remove(new Address(backend.getCurrentKey(), name));
        cachedBytes -= cached == null ? 0 : cached.bytes;
        latest = null;
        store.remove(name);
    }

    void flush() throws Exception {
        for (Cached<V> cached : cache.values()) {
            writeBack(cached);
        }
    }

    /** The latest state stays, even if it alone is too large. */
    private void evict() throws Exception {
        Iterator<Cached<V>> eldest = cache.values().iterator();
        while (cachedBytes > limit.getAsLong() && cache.size() > 1) {
            Cached<V> cached = eldest.next();
            writeBack(cached);
            cachedBytes -= cached.bytes;
            eldest.remove();
        }
    }

    private void writeBack(Cached<V> cached) throws Exception {
        if (cached.dirty) {
            backend.setCurrentKey(cached.address.partition);
            store.put(cached.address.name, cached.state);
            cached.dirty = false;
        }
    }
}
