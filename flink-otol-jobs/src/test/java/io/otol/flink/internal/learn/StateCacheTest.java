package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.learn.life.KeyedMap;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.junit.jupiter.api.Test;

/** On a backend that, like RocksDB, holds bytes. A state is a count of its key's events, and ten of them fill the cache. */
class StateCacheTest {
    private static final int BYTES = 1 << 20;

    private final Map<String, Integer> stored = new HashMap<>();
    private final List<String> read = new ArrayList<>();
    private final List<String> written = new ArrayList<>();
    private final AtomicInteger listed = new AtomicInteger();
    private String current;
    private final StateCache<AtomicInteger> cache = new StateCache<>(
            backend(),
            new KeyedMap<>(
                    key -> {
                        read.add(current);
                        return stored.containsKey(current) ? new AtomicInteger(stored.get(current)) : null;
                    },
                    (key, state) -> {
                        written.add(current);
                        stored.put(current, state.get());
                    },
                    key -> stored.remove(current)),
            state -> BYTES,
            () -> 21L * BYTES);

    @SuppressWarnings("unchecked")
    private KeyedStateBackend<String> backend() {
        return (KeyedStateBackend<String>) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {KeyedStateBackend.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("setCurrentKey")) {
                        current = (String) arguments[0];
                        return null;
                    }
                    if (method.getName().equals("getCurrentKey")) {
                        return current;
                    }
                    return method.getName().equals("isSafeToReuseKVState")
                            ? true
                            : List.copyOf(stored.keySet()).stream().peek(key -> listed.incrementAndGet());
                });
    }

    private void send(String key) throws Exception {
        current = key;
        AtomicInteger known = cache.get(key);
        AtomicInteger state = known == null ? new AtomicInteger() : known;
        state.incrementAndGet();
        cache.put(key, state);
        assertThat(current).isEqualTo(key);
    }

    private void sendInTurn(String prefix, int keys, int rounds) throws Exception {
        for (int i = 0; i < keys * rounds; i++) {
            send(prefix + i % keys);
        }
    }

    @Test
    void aBusyKeyIsWrittenOnceForAllItsChangesAndOnlyIfItHasAny() throws Exception {
        sendInTurn("a", 1, 50);
        assertThat(stored).containsExactly(Map.entry("a0", 1));

        cache.flush();
        cache.flush();

        assertThat(written).hasSize(2);
        assertThat(stored).containsExactly(Map.entry("a0", 50));
    }

    @Test
    void aSweepOfColdKeysLeavesTheBusyOnesInPlace() throws Exception {
        sendInTurn("busy", 10, 3);
        sendInTurn("cold", 1000, 1);
        read.clear();

        sendInTurn("busy", 10, 1);

        assertThat(read).isEmpty();
    }

    @Test
    void ofMoreKeysInTurnThanItHoldsAsManyAsFitStay() throws Exception {
        sendInTurn("k", 25, 3);
        read.clear();

        sendInTurn("k", 25, 4);

        assertThat(read).hasSize(4 * 15);
    }

    @Test
    void keysThatFallIdleGiveWayAndLeaveWithTheirChanges() throws Exception {
        sendInTurn("old", 10, 5);
        sendInTurn("new", 10, 2);
        read.clear();

        sendInTurn("new", 10, 1);

        assertThat(read).isEmpty();
        assertThat(IntStream.range(0, 10).map(i -> stored.get("old" + i))).containsOnly(5);
    }

    @Test
    void aRemovedKeyIsNotWrittenBackAndTheOthersAreVisitedInOrder() throws Exception {
        for (String key : List.of("z", "b", "p", "z", "b", "p")) {
            send(key);
        }
        current = "p";
        cache.remove("p");
        List<String> visited = new ArrayList<>();

        cache.flush();
        Partitions.forEach(backend(), "model", key -> visited.add(current));

        assertThat(visited).containsExactly("b", "z");
    }

    @Test
    void veryManyKeysAreVisitedBeforeAllAreRead() throws Exception {
        int keys = 3 * Partitions.MOST_SORTED;
        IntStream.range(0, keys).forEach(i -> stored.put("k" + i, 0));
        AtomicInteger visited = new AtomicInteger();
        AtomicInteger mostHeld = new AtomicInteger();

        Partitions.forEach(backend(), "model", key -> {
            stored.merge(current, 1, Integer::sum);
            mostHeld.accumulateAndGet(listed.get() - visited.incrementAndGet(), Math::max);
        });

        assertThat(stored.values().stream().distinct()).containsExactly(1);
        assertThat(mostHeld).hasValueLessThanOrEqualTo(Partitions.MOST_SORTED);
    }
}
