package io.otol.core.part;

import io.otol.core.internal.math.Hashing;
import java.io.Serializable;

/** Random numbers as a pure function, so that a replay repeats them and no generator has to be stored. */
@FunctionalInterface
public interface Draws extends Serializable {
    /**
     * A number in [0, 1).
     *
     * @param stream the seed and the key, mixed
     * @param index tells a round's draws apart; 0 picks OT-OGD's and OT-OMD's point between predictor and expert
     */
    double uniform(long stream, long round, int index);

    /** The default: a hash of the three arguments. */
    static Draws hashed() {
        return (stream, round, index) ->
                (Hashing.mix(Hashing.mix(stream ^ Hashing.mix(round)) + index) >>> 11) * 0x1.0p-53;
    }
}
