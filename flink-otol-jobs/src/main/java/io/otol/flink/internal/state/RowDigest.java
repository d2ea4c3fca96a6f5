package io.otol.flink.internal.state;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.flink.record.Event;
import java.util.Arrays;
import java.util.Objects;

/** Tells a row from the others of its time. Exports hold digests, so they rest only on hashes that Java's specification fixes. */
public final class RowDigest {
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private RowDigest() {}

    public static long of(Event event, Example example) {
        long digest = example.hasTime() ? example.time() : event.time();
        digest = mix(digest, Double.doubleToLongBits(event.label()));
        digest = mix(digest, Objects.hash(event.id(), event.labelText()));
        digest = mix(digest, Arrays.hashCode(example.features().values()));
        digest = mix(digest, Arrays.hashCode(example.features().categories()));
        for (Features.Bag bag : example.features().bags()) {
            digest = mix(digest, bag.items().hashCode());
        }
        return digest;
    }

    static long mix(long digest, long more) {
        long mixed = (digest * ODD + more) * ODD;
        return mixed ^ (mixed >>> Integer.SIZE);
    }
}
