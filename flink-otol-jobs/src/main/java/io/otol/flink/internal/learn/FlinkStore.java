package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.flink.internal.learn.life.KeyStore;
import io.otol.flink.internal.learn.life.KeyedMap;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.KeyStates;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.YoungModels;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/** The keys in Flink's keyed state. Flink's key is the partition: a lone key, or a group whose keys lie in a map. */
final class FlinkStore implements KeyStore {
    private final KeyedStateBackend<String> backend;
    private final StateCache<KeyState> keys;
    private final Waiting waiting;

    // Both are null in a job without global models.
    private final @Nullable MapState<String, KeyState> members;
    private final @Nullable StateCache<GroupState> groups;

    /** Null unless the backend holds lone keys as objects. */
    private final @Nullable YoungModels young;

    FlinkStore(KeyedStateBackend<String> backend, RuntimeContext context, boolean isGrouped, LongSupplier cacheBytes) {
        this.backend = backend;
        waiting = new Waiting(
                map(context.getMapState(
                        new MapStateDescriptor<>("pending", Types.STRING, new RecordType<>(Pending.Codec.class)))),
                map(context.getMapState(new MapStateDescriptor<>("pending-order", Types.LONG, Types.STRING))),
                map(context.getMapState(Descriptors.delayed())));
        boolean holdsObjects = StateCache.holdsObjects(backend);
        young = holdsObjects && !isGrouped ? new YoungModels() : null;
        if (isGrouped) {
            LongSupplier half = () -> cacheBytes.getAsLong() / 2;
            ValueState<GroupState> group = context.getState(Descriptors.group());
            members = context.getMapState(Descriptors.members());
            keys = new StateCache<>(backend, map(members), KeyState::weigh, half);
            groups = new StateCache<>(
                    backend,
                    new KeyedMap<>(any -> group.value(), (any, state) -> group.update(state), any -> group.clear()),
                    state -> state.modelBytes().length,
                    half);
        } else {
            KeyStates lone = new KeyStates(context, holdsObjects);
            members = null;
            keys = new StateCache<>(
                    backend,
                    new KeyedMap<>(any -> lone.get(), (any, state) -> lone.put(state), any -> lone.remove()),
                    KeyState::weigh,
                    cacheBytes);
            groups = null;
        }
    }

    private static <K, V> KeyedMap<K, V> map(MapState<K, V> state) {
        return new KeyedMap<>(state::get, state::put, state::remove);
    }

    @Override
    public @Nullable KeyState get(String key) throws Exception {
        return keys.get(key);
    }

    @Override
    public void put(String key, KeyState state, boolean isNew) throws Exception {
        // The heap backend already holds the very object that it gave out.
        if (isNew || !StateCache.holdsObjects(backend)) {
            keys.put(key, state);
        }
        if (young != null) {
            young.note(state);
        }
    }

    @Override
    public void remove(String key) throws Exception {
        keys.remove(key);
    }

    @Override
    public GroupState group() throws Exception {
        return requireNonNullElseGet(requireNonNull(groups).get(""), GroupState::new);
    }

    @Override
    public void put(GroupState group) throws Exception {
        requireNonNull(groups).put("", group);
    }

    @Override
    public Waiting waiting() {
        return waiting;
    }

    /** Makes each partition the current one, and hands over its keys. They are sorted, since what each does may teach the global model. */
    void forEachPartition(ThrowingConsumer<List<String>, Exception> visitor) throws Exception {
        flush();
        Partitions.forEach(
                backend,
                (members == null ? Descriptors.model() : Descriptors.group()).getName(),
                partition -> visitor.accept(
                        members == null
                                ? List.of(partition)
                                : StreamSupport.stream(members.keys().spliterator(), false)
                                        .sorted()
                                        .toList()));
    }

    /** Before a checkpoint. */
    void flush() throws Exception {
        keys.flush();
        if (groups != null) {
            groups.flush();
        }
    }
}
