package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.learn.life.GroupLife;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.KeyStates;
import io.otol.flink.internal.state.YoungModels;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.util.Collection;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.jspecify.annotations.Nullable;

/** Keys that learn alone. Each is one of Flink's. */
final class LoneKeys implements Population {
    private final StateCache<String, KeyState> states;
    private final KeyLife life;

    /** Null unless the backend holds objects. */
    private final @Nullable YoungModels young;

    LoneKeys(KeyedStateBackend<String> backend, RuntimeContext context, LongSupplier cacheBytes, KeyLife life) {
        KeyStates stored = new KeyStates(context, StateCache.holdsObjects(backend));
        states = new StateCache<>(
                backend,
                new StateCache.Store<>() {
                    @Override
                    public @Nullable KeyState get(String key) throws IOException {
                        return stored.get();
                    }

                    @Override
                    public void put(String key, KeyState state) throws IOException {
                        stored.put(state);
                    }

                    @Override
                    public void remove(String key) {
                        stored.remove();
                    }

                    @Override
                    public String flinkKeyOf(String key) {
                        return key;
                    }

                    @Override
                    public int bytesOf(KeyState state) {
                        return state.model.weigh();
                    }
                },
                cacheBytes);
        this.life = life;
        young = StateCache.holdsObjects(backend) ? new YoungModels() : null;
    }

    @Override
    public KeyLife life() {
        return life;
    }

    @Override
    public void accept(String key, Event event) throws Exception {
        KeyState known = states.get(key);
        if (known != null) {
            life.accept(key, known, false, event);
            states.changed(key, known);
            endTurn(known);
            return;
        }
        KeyState state = new KeyState();
        if (life.accept(key, state, true, event)) {
            states.put(key, state);
            endTurn(state);
        }
    }

    private void endTurn(KeyState state) {
        if (young != null) {
            young.note(state.model);
        }
    }

    @Override
    public void wake(String key, long time, boolean byClock) throws Exception {
        KeyState state = states.get(key);
        if (state == null) {
            return;
        }
        if (life.wake(key, state, time, byClock)) {
            states.put(key, state);
            endTurn(state);
        } else {
            states.remove(key);
        }
    }

    @Override
    public void forEach(GroupLife.Visitor visitor) throws Exception {
        states.forEachFlinkKey(Descriptors.model().getName(), key -> {
            KeyState state = requireNonNull(states.get(key));
            visitor.visit(key, state);
            states.changed(key, state);
            endTurn(state);
        });
    }

    @Override
    public void discardModels() throws Exception {
        forEach((key, state) -> state.discardModel());
    }

    @Override
    public void warmStart(Collection<ModelExport> exports, boolean isNew, Predicate<String> isOwn) throws Exception {
        for (ModelExport export : exports) {
            if (isNew && !GroupExports.isGlobal(export) && isOwn.test(export.key())) {
                states.select(export.key());
                KeyState state = requireNonNullElse(states.get(export.key()), new KeyState());
                if (life.install(state, export, BacklogCodec.read(export))) {
                    states.put(export.key(), state);
                }
            }
        }
    }

    @Override
    public void flush() throws Exception {
        states.flush();
    }

    @Override
    public void end() throws Exception {
        forEach(life::end);
    }
}
