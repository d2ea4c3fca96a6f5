package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.record.Event;

/** How many rows there are of one time, and the sum of their {@link RowDigest}s, which is the same in any order. */
public record Tally(long count, long digest) {
    public static final Tally NONE = new Tally(0, 0);

    public Tally plus(Event event) {
        return new Tally(count + 1, digest + RowDigest.of(event, requireNonNull(event.example())));
    }

    Tally minus(Tally part) {
        return new Tally(count - part.count, digest - part.digest);
    }

    static final class Codec extends Components<Tally> {
        Codec() {
            super(Tally.class, Parts.LONG, Parts.LONG);
        }
    }
}
