package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.KeyState;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * The keys' states. A backend that stores bytes would decode and encode a model for every event, so there the busiest
 * keys are kept as objects, and are written back when they leave and before each checkpoint.
 */
final class KeyStateCache {
    private static final long CACHE_BYTES = 32L << 20;
    private static final int OVERHEAD_BYTES = 1024;

    private final KeyedStateBackend<String> backend;
    private final ValueState<KeyState> stored;
    private final boolean caches;
    private final Map<String, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);
    private long cachedBytes;

    private static final class Cached {
        final KeyState state;
        int bytes;
        long changes;
        boolean dirty;

        Cached(KeyState state) {
            this.state = state;
        }
    }

    interface Visitor {
        void visit(String key, KeyState state) throws Exception;
    }

    KeyStateCache(KeyedStateBackend<String> backend, ValueState<KeyState> stored) {
        this.backend = backend;
        this.stored = stored;
        caches = !(backend instanceof HeapKeyedStateBackend);
    }

    /** Makes a key the current one, outside an event. */
    void select(String key) {
        backend.setCurrentKey(key);
    }

    @Nullable
    KeyState get(String key) throws IOException {
        if (!caches) {
            return stored.value();
        }
        Cached cached = cache.get(key);
        if (cached != null) {
            return cached.state;
        }
        KeyState state = stored.value();
        if (state != null) {
            admit(key, state);
        }
        return state;
    }

    /** Call it after every change to the current key's state. */
    void put(String key, KeyState state) throws IOException {
        if (!caches) {
            stored.update(state);
            return;
        }
        Cached cached = cache.get(key);
        if (cached == null) {
            cached = admit(key, state);
        }
        cached.dirty = true;
        // A model grows while it is young, so it is weighed again at each power of two.
        if (++cached.changes > 1 && Long.bitCount(cached.changes) == 1) {
            weigh(cached);
        }
        if (cachedBytes > CACHE_BYTES) {
            evict();
            select(key);
        }
    }

    /** As {@link #put}, for a state that {@link #get} just gave. The heap backend holds that very object. */
    void changed(String key, KeyState state) throws IOException {
        if (caches) {
            put(key, state);
        }
    }

    void remove(String key) {
        Cached cached = cache.remove(key);
        cachedBytes -= cached == null ? 0 : cached.bytes;
        stored.clear();
    }

    void flush() throws IOException {
        for (Map.Entry<String, Cached> entry : cache.entrySet()) {
            writeBack(entry);
        }
    }

    /** Visits every key in order, and stores what the visitor changed. */
    void forEach(Visitor visitor) throws Exception {
        flush();
        List<String> keys;
        try (Stream<String> all = backend.getKeys(Descriptors.model().getName(), VoidNamespace.INSTANCE)) {
            keys = all.sorted().toList();
        }
        for (String key : keys) {
            select(key);
            KeyState state = requireNonNull(get(key));
            visitor.visit(key, state);
            put(key, state);
        }
    }

    private Cached admit(String key, KeyState state) {
        Cached cached = new Cached(state);
        weigh(cached);
        cache.put(key, cached);
        return cached;
    }

    private void weigh(Cached cached) {
        cachedBytes -= cached.bytes;
        cached.bytes = cached.state.modelBytes().length + OVERHEAD_BYTES;
        cachedBytes += cached.bytes;
    }

    private void evict() throws IOException {
        Iterator<Map.Entry<String, Cached>> eldest = cache.entrySet().iterator();
        while (cachedBytes > CACHE_BYTES && cache.size() > 1) {
            Map.Entry<String, Cached> entry = eldest.next();
            writeBack(entry);
            cachedBytes -= entry.getValue().bytes;
            eldest.remove();
        }
    }

    private void writeBack(Map.Entry<String, Cached> entry) throws IOException {
        if (entry.getValue().dirty) {
            select(entry.getKey());
            stored.update(entry.getValue().state);
            entry.getValue().dirty = false;
        }
    }
}
