package io.otol.flink.internal.output.sink;

import java.io.Serializable;

/**
 * @param prefix of their ids; no other sink on the cluster may have it
 * @param held whether messages wait for the checkpoint outside Kafka, in a {@link HoldingWriter}
 * @param stop the number of the savepoint that the job starts from, if a stop took it; else 0
 * @param acceptsLoss whether the job goes on after a commit was refused
 */
public record Transactions(String prefix, boolean pooled, boolean held, long stop, boolean acceptsLoss)
        implements Serializable {}
