package io.otol.flink.internal.sql;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.learn.IncompatibleStateException;
import io.otol.flink.internal.learn.life.KeyStore;
import io.otol.flink.internal.learn.life.KeyedMap;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.KeyStateCodec;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.SqlKey;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys in the function's state. The keys of a group lie among the entries that wait, as bytes, under names that no id gets. */
final class RowStore implements KeyStore {
    private static final String MEMBER = "key ";

    private final LearningOptions options;
    private final Map<String, String> structure;
    private final Views views;
    private final KeyedMap<String, KeyState> members;
    private final Waiting waiting;

    // The row's own key, its state if it has one, and its group.
    private String key = Event.NO_KEY;
    private @Nullable KeyState own;
    private @Nullable GroupState group;

    /** Null until a row of the partition has had a time. It is stored with the row's key. */
    @Nullable
    TrustedTime reached;

    RowStore(LearningOptions options, Views views) {
        this.options = options;
        this.views = views;
        structure = options.structure();
        members = Views.coded(views.pending(), new KeyStateCodec());
        waiting = new Waiting(
                Views.coded(views.pending(), new Pending.Codec()),
                new KeyedMap<>(views.pendingOrder()::get, views.pendingOrder()::put, views.pendingOrder()::remove),
                Views.coded(views.delayed(), new Pending.Codec()));
    }

    /** Reads the partition of a row with this key, and says whether it starts anew. */
    boolean open(String key) throws Exception {
        this.key = key;
        SqlKey stored = views.model().get(true);
        reached = stored == null || !structure.equals(stored.structure()) ? null : stored.reached();
        if (stored != null && !structure.equals(stored.structure())) {
            IncompatibleStateException.checkGrouping(stored.structure(), structure);
            if (!options.models().startsAfresh()) {
                throw IncompatibleStateException.of(StoredSettings.difference(stored.structure(), structure));
            }
            stored.state().discardModel();
            stored = stored.group() == null ? stored : null;
        }
        if (stored == null) {
            views.clearWaiting();
        }
        if (options.grouping() == null) {
            own = stored == null ? null : stored.state();
        } else {
            group = stored == null ? new GroupState() : stored.group();
            own = members.get(MEMBER + key);
        }
        return stored == null;
    }

    /** The row's own key; null if it has no state. */
    @Nullable
    Key own() {
        return own == null ? null : new Key(key, own, group);
    }

    @Override
    public @Nullable KeyState get(String name) throws Exception {
        return name.equals(key) ? own : members.get(MEMBER + name);
    }

    @Override
    public void put(String name, KeyState state, boolean isNew) throws Exception {
        own = name.equals(key) ? state : own;
        if (group == null) {
            views.model().put(true, new SqlKey(state, structure, reached, null));
        } else {
            members.put(MEMBER + name, state);
        }
    }

    @Override
    public void remove(String name) {
        throw new IllegalStateException("in SQL, Flink's own time to live retires a key");
    }

    @Override
    public GroupState group() {
        return requireNonNull(group);
    }

    @Override
    public void put(GroupState changed) throws Exception {
        views.model().put(true, new SqlKey(new KeyState(), structure, reached, changed));
    }

    @Override
    public Waiting waiting() {
        return waiting;
    }
}
