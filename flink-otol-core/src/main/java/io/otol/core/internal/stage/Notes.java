package io.otol.core.internal.stage;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** The part of a memo that waits for a late label: a stage's own numbers, and the notes of its bases. Immutable. */
public final class Notes {
    public static final Notes NONE = new Notes(new double[0], new Notes[0]);

    /** Deeper than any pipeline. */
    public static final int DEEPEST = 64;

    private final double[] own;
    private final Notes[] bases;

    private Notes(double[] own, Notes[] bases) {
        this.own = own;
        this.bases = bases;
    }

    /** Notes that keep the given numbers, so do not change those afterwards. */
    public static Notes of(double[] own, Notes... bases) {
        int needed = bases.length;
        while (needed > 0 && bases[needed - 1] == NONE) {
            needed--;
        }
        return own.length == 0 && needed == 0 ? NONE : new Notes(own, Arrays.copyOf(bases, needed));
    }

    /** The stage's own numbers. Do not change them. */
    public double[] own() {
        return own;
    }

    public Notes base(int position) {
        return this != NONE && position < bases.length ? bases[position] : NONE;
    }

    /** Returns the stored ones. */
    public Notes transfer(StateStream state) {
        return transfer(state, 0);
    }

    private Notes transfer(StateStream state, int depth) {
        StateStream.check(depth <= DEEPEST, "its notes are nested too deeply");
        double[] numbers = state.numbers(own);
        Notes[] below = new Notes[state.length(bases.length)];
        Arrays.setAll(below, i -> base(i).transfer(state, depth + 1));
        return of(numbers, below);
    }
}
