package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.KeyedMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/**
 * States by their address. A backend that stores bytes would decode and encode a model for every event, so there the busiest are kept as
 * objects, and are written back when they leave and before each checkpoint.
 *
 * <p>A state gets in at its second use, and once the cache is full only if the first was later than the last use of the one that would leave,
 * as in LIRS (Jiang and Zhang, 2002). So neither a sweep of cold keys nor more keys in turn than it holds can flush it.
 */
final class StateCache<A, V> {

    /** As objects, a model takes 1.4 to 2 times its bytes. */
    private static final int HEAP_PER_BYTE = 2;

    private static final int OVERHEAD_BYTES = 1024;

    /** The history then remembers several times as many misses as the cache holds states. */
    private static final int BYTES_PER_MISS = 2048;

    /** More keys than this are visited in the backend's order, since sorting would hold them all. */
    static final int MOST_SORTED = 100_000;

    private final KeyedStateBackend<String> backend;
    private final Store<A, V> store;
    private final LongSupplier limit;
    private final boolean caches;
    private final Map<A, Cached<A, V>> cache = new LinkedHashMap<>(16, 0.75f, true);
    private @Nullable MissHistory misses;

    /** The latest state that was asked for, cached or not, so that asking again gives the same object. */
    private @Nullable Cached<A, V> latest;

    private long cachedBytes;

    /** Counts the changes to all states. */
    private long clock;

    /** Flink's state, which is read and written under its current key. */
    interface Store<A, V> extends KeyedMap<A, V> {
        String flinkKeyOf(A address);

        int bytesOf(V state);
    }

    private static final class Cached<A, V> {
        final A address;
        final V state;

        /** 0 unless it is in the cache. */
        long bytes;

        long changes;
        long lastUse;
        boolean dirty;

        Cached(A address, V state) {
            this.address = address;
            this.state = state;
        }
    }

    /** @param limit in bytes of the heap */
    StateCache(KeyedStateBackend<String> backend, Store<A, V> store, LongSupplier limit) {
        this.backend = backend;
        this.store = store;
        this.limit = limit;
        caches = !holdsObjects(backend);
    }

    static boolean holdsObjects(KeyedStateBackend<String> backend) {
        return backend instanceof HeapKeyedStateBackend;
    }

    /** Makes each of Flink's keys that have this state the current one, and visits it. Their order is sorted unless they are very many. */
    void forEachFlinkKey(String stateName, ThrowingConsumer<String, Exception> visitor) throws Exception {
        flush();
        // Only a backend that gives out copies can be changed while its keys are read. Any other has them on the heap
        // anyway.
        int most = backend.isSafeToReuseKVState() ? MOST_SORTED : Integer.MAX_VALUE;
        try (Stream<String> all = backend.getKeys(stateName, VoidNamespace.INSTANCE)) {
            for (Iterator<String> keys = all.iterator(); keys.hasNext(); ) {
                List<String> batch = new ArrayList<>();
                while (batch.size() < most && keys.hasNext()) {
                    batch.add(keys.next());
                }
                if (!keys.hasNext()) {
                    batch.sort(null);
                }
                for (String key : batch) {
                    // Flink cancels a task by interrupting it, and millions of keys take minutes.
                    if (Thread.interrupted()) {
                        throw new InterruptedException();
                    }
                    backend.setCurrentKey(key);
                    visitor.accept(key);
                }
            }
        }
    }

    /** Makes its key Flink's current one, outside an event. */
    void select(A address) {
        backend.setCurrentKey(store.flinkKeyOf(address));
    }

    @Nullable
    V get(A address) throws Exception {
        if (!caches) {
            return store.get(address);
        }
        Cached<A, V> known = find(address);
        if (known == null) {
            V state = store.get(address);
            known = state == null ? null : new Cached<>(address, state);
        }
        latest = known;
        return known == null ? null : known.state;
    }

    private @Nullable Cached<A, V> find(A address) {
        return latest != null && latest.address.equals(address) ? latest : cache.get(address);
    }

    /** Call it after every change to a state of Flink's current key. */
    void put(A address, V state) throws Exception {
        if (!caches) {
            store.put(address, state);
            return;
        }
        Cached<A, V> known = find(address);
        Cached<A, V> cached = known == null ? new Cached<>(address, state) : known;
        latest = cached;
        cached.lastUse = ++clock;
        if (cached.bytes == 0) {
            if (!admits(address)) {
                store.put(address, state);
                return;
            }
            cache.put(address, cached);
        }
        cached.dirty = true;
        // A model grows while it is young, so it is weighed again at each power of two.
        if (Long.bitCount(++cached.changes) == 1) {
            cachedBytes -= cached.bytes;
            cached.bytes = (long) HEAP_PER_BYTE * store.bytesOf(state) + OVERHEAD_BYTES;
            cachedBytes += cached.bytes;
        }
        if (cachedBytes > limit.getAsLong()) {
            evict();
            select(address);
        }
    }

    private boolean admits(A address) {
        if (misses == null) {
            misses = new MissHistory(limit.getAsLong() / BYTES_PER_MISS);
        }
        long before = misses.note(address, clock);
        if (before == MissHistory.UNKNOWN || cache.isEmpty()) {
            return before != MissHistory.UNKNOWN;
        }
        Cached<A, V> eldest = cache.values().iterator().next();
        return cachedBytes + eldest.bytes <= limit.getAsLong() || before > eldest.lastUse;
    }

    /** As {@link #put}, for a state that {@link #get} just gave. The heap backend holds that very object. */
    void changed(A address, V state) throws Exception {
        if (caches) {
            put(address, state);
        }
    }

    void remove(A address) throws Exception {
        Cached<A, V> cached = cache.remove(address);
        cachedBytes -= cached == null ? 0 : cached.bytes;
        latest = null;
        store.remove(address);
    }

    void flush() throws Exception {
        for (Cached<A, V> cached : cache.values()) {
            writeBack(cached);
        }
    }

    /** The latest state stays, even if it alone is too large. */
    private void evict() throws Exception {
        Iterator<Cached<A, V>> eldest = cache.values().iterator();
        while (cachedBytes > limit.getAsLong() && cache.size() > 1) {
            Cached<A, V> cached = eldest.next();
            writeBack(cached);
            cachedBytes -= cached.bytes;
            eldest.remove();
        }
    }

    private void writeBack(Cached<A, V> cached) throws Exception {
        if (cached.dirty) {
            select(cached.address);
            store.put(cached.address, cached.state);
            cached.dirty = false;
        }
    }
}
