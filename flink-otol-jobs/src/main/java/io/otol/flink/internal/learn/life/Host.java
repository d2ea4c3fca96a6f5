package io.otol.flink.internal.learn.life;

import io.otol.core.Outcome;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;

/** All that a key's life needs of whatever runs it. Maps and alarms are those of the current key. */
public interface Host {
    /** The events and labels that wait for each other, by id. */
    KeyedMap<String, Pending> pending();

    /** Their ids, by their place in the order in which they came. */
    KeyedMap<Long, String> pendingOrder();

    /** The labels that a backtest holds back. */
    KeyedMap<Long, Pending> delayed();

    /** The machine's time, in epoch milliseconds. */
    long now();

    /** Asks for a call of {@link KeyLife#wake}, when the machine's clock or else the events' time gets there. */
    void wakeAt(long time, boolean byClock);

    /** Takes a record of this output. */
    void emit(Prediction prediction);

    /** Takes a record of this output. */
    void emit(KeyMetrics metrics);

    /** Takes a record of this output. */
    void emit(ModelExport model);

    /** Takes a record of this output. */
    void emit(Rejection rejection);

    /** Takes a record of this output. */
    void emit(KeyForecast forecast);

    /** Takes the figures for the summary, if the options ask for them. */
    void emit(Digest digest);

    /** Hears, once, of something that the user should know. */
    default void note(String notice) {}

    /** Hears of each event that is learned. */
    default void learned(Outcome outcome) {}

    /** Hears of a label that has found its event and is to be learned later, with the loss of that event's prediction. */
    default void paired(double loss) {}

    /** Hears of each event whose label did not come. */
    default void expired() {}

    /** Hears that so many more events and labels wait, or fewer. */
    default void waiting(int change) {}
}
