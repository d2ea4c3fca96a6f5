package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.Members;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.KeyState;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.jspecify.annotations.Nullable;

/** The keys of the current group, in its map state. Each key's timers have its name as their namespace. */
final class GroupMembers implements Members {
    private final MapState<String, KeyState> stored;
    private final StateCache<Address, KeyState> states;
    private final KeyedStateBackend<String> backend;
    private final InternalTimerService<String> timers;

    private record Address(String group, String key) {}

    GroupMembers(
            KeyedStateBackend<String> backend,
            RuntimeContext context,
            InternalTimerService<String> timers,
            LongSupplier cacheBytes) {
        this.backend = backend;
        this.timers = timers;
        MapState<String, KeyState> map = context.getMapState(Descriptors.members());
        stored = map;
        states = new StateCache<>(
                backend,
                new StateCache.Store<>() {
                    @Override
                    public @Nullable KeyState get(Address address) throws Exception {
                        return map.get(address.key);
                    }

                    @Override
                    public void put(Address address, KeyState state) throws Exception {
                        map.put(address.key, state);
                    }

                    @Override
                    public void remove(Address address) throws Exception {
                        map.remove(address.key);
                    }

                    @Override
                    public String flinkKeyOf(Address address) {
                        return address.group;
                    }

                    @Override
                    public int bytesOf(KeyState state) {
                        return state.model.weigh();
                    }
                },
                cacheBytes);
    }

    private Address of(String key) {
        return new Address(backend.getCurrentKey(), key);
    }

    @Override
    public @Nullable KeyState get(String key) throws Exception {
        return states.get(of(key));
    }

    @Override
    public void put(String key, KeyState state) throws Exception {
        states.put(of(key), state);
    }

    @Override
    public void remove(String key) throws Exception {
        states.remove(of(key));
    }

    @Override
    public void wakeAt(String key, long time, boolean byClock) {
        if (byClock) {
            timers.registerProcessingTimeTimer(key, time);
        } else {
            timers.registerEventTimeTimer(key, time);
        }
    }

    /** As of the last {@link #flush}. They are sorted, since what each does at the end may teach the global model. */
    List<String> keys() throws Exception {
        return StreamSupport.stream(stored.keys().spliterator(), false).sorted().toList();
    }

    void flush() throws Exception {
        states.flush();
    }
}
