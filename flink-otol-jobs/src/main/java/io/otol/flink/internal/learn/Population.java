package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.GroupLife;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.Collection;
import java.util.function.Predicate;

/** One subtask's keys: where their states lie, and how each gets its turn. */
interface Population {
    KeyLife life();

    /** @param owner Flink's current key, here and below */
    void accept(String owner, Event event) throws Exception;

    /** Answers a timer of {@link FlinkHost#wakeAt}. */
    default void wake(String owner, long time, boolean byClock) throws Exception {}

    /** Visits every key, and stores what the visitor changed. */
    void forEach(GroupLife.Visitor visitor) throws Exception;

    void discardModels() throws Exception;

    /**
     * @param exports the latest of each key
     * @param isNew false if the job goes on from its own state
     * @param isOwn whether one of Flink's keys belongs to this subtask
     */
    void warmStart(Collection<ModelExport> exports, boolean isNew, Predicate<String> isOwn) throws Exception;

    /** Before a checkpoint. */
    void flush() throws Exception;

    /** The input has ended. */
    void end() throws Exception;
}
