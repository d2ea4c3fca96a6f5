package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Exporter;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.testing.OptionsBuilder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Runs the key "k" on plain maps, with no Flink. */
final class PlainHost implements KeyStore, KeyClock, KeyListener {
    final List<Object> emitted = new ArrayList<>();
    final KeyState state = new KeyState();
    final KeyShell keys;
    boolean isRetired;

    private final Waiting waiting = new Waiting(plainMap(), plainMap(), plainMap());
    private final NavigableSet<Long> alarms = new TreeSet<>();
    private final Exporter exporter;
    private long now;

    PlainHost(OptionsBuilder options) {
        exporter = new Exporter(options.build().spec(), null, null);
        keys = new KeyShell(options.build(), null, this, this, this);
    }

    private static <K, V> KeyedMap<K, V> plainMap() {
        Map<K, V> map = new HashMap<>();
        return new KeyedMap<>(map::get, map::put, map::remove);
    }

    void send(Event... events) throws Exception {
        for (Event event : events) {
            keys.accept(event.withKey("k"));
        }
    }

    void setClock(long time) throws Exception {
        while (!alarms.isEmpty() && alarms.first() <= time) {
            now = alarms.pollFirst();
            keys.wake("k", now, true);
        }
        now = time;
    }

    <T> List<T> emitted(Class<T> type) {
        return emitted.stream().filter(type::isInstance).map(type::cast).toList();
    }

    @Override
    public KeyState get(String key) {
        return state;
    }

    @Override
    public void put(String key, KeyState changed, boolean isNew) {
        assertThat(changed).isSameAs(state);
    }

    @Override
    public void remove(String key) {
        isRetired = true;
    }

    @Override
    public GroupState group() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void put(GroupState group) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Waiting waiting() {
        return waiting;
    }

    @Override
    public long now() {
        return now;
    }

    @Override
    public void wakeAt(String key, long time, boolean byClock) {
        alarms.add(time);
    }

    @Override
    public boolean seesTheEnd() {
        return true;
    }

    @Override
    public <T> void emit(Channel<T> channel, T record) {
        emitted.add(record);
    }

    @Override
    public void note(String notice) {
        emitted.add(notice);
    }

    @Override
    public ModelExport export(Key key, ModelStore models, Backlog backlog) {
        return exporter.export(key, "k", models, backlog);
    }
}
