package io.otol.flink.internal.channel;

import io.otol.core.ToyFigures;
import java.util.List;

/** A whole output in one file: each new high of a key. {@code ExtensionIT} gives it its row. */
public final class ToyChannel extends Channel<ToyChannel.High> {
    private static final long serialVersionUID = 1L;

    public record High(String key, long t, double label) {}

    ToyChannel() {
        super(
                "highs",
                "Each label above all before it.",
                High.class,
                List.of(Column.key(High::key), Column.count("t", High::t), Column.number("high", High::label)));
    }

    @Override
    public List<High> report(KeyView key, boolean isDue) {
        double high = ToyFigures.newHigh(key.model());
        return key.outcome() == null || Double.isNaN(high)
                ? List.of()
                : List.of(new High(key.key(), key.model().rounds(), high));
    }
}
