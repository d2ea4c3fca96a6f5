package io.otol.flink.internal.state;

import java.util.Comparator;
import java.util.List;

/**
 * The labels that a backtest held back when a model was exported, so that another can go on from it bit for bit.
 *
 * @param model as it was then, if it has since learned them because the input ended; else empty
 * @param labels in the order in which they came
 */
public record Backlog(byte[] model, List<Pending> labels) {
    public static final Backlog NONE = new Backlog(new byte[0], List.of());

    public Backlog {
        labels =
                labels.stream().sorted(Comparator.comparingLong(Pending::place)).toList();
    }
}
