package io.otol.flink.internal.learn.life;

import io.otol.core.Outcome;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.record.ModelExport;

/** Hears all that becomes of the keys. */
public interface KeyListener {
    <T> void emit(Channel<T> channel, T record);

    /** Hears, once, of something that the user should know. */
    void note(String notice);

    /** Makes a key's export. That takes Flink's serializers, for the backlog. */
    ModelExport export(Key key, ModelStore models, Backlog backlog);

    /** @param beforeBacklog the global model's bytes before a backtest's last labels were released; else empty */
    default void exportGlobal(GroupState group, byte[] beforeBacklog) {}

    /** Hears whose turn it is, before anything is said of that key. */
    default void turnOf(String key) {}

    default void learned(Outcome outcome) {}

    /** Hears of a label that has found its event and is to be learned later, with the loss of that event's prediction. */
    default void paired(double loss) {}

    default void expired() {}

    /** Hears of open alerts that an exported model has brought. */
    default void inherited(int alerts) {}

    /** Hears by how many the events and labels that wait have grown. */
    default void waiting(int change) {}
}
