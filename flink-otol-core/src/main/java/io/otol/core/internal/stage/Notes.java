package io.otol.core.internal.stage;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Arrays;

/** The part of a memo that waits for a late label: a stage's own numbers, and the notes of its bases. Immutable. */
public final class Notes {
    public static final Notes NONE = new Notes(new double[0], new Notes[0]);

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

    public void write(StateWriter out) {
        out.numbers(own);
        out.count(bases.length);
        for (Notes base : bases) {
            base.write(out);
        }
    }

    public static Notes read(StateReader in) {
        return read(in, 0);
    }

    private static Notes read(StateReader in, int depth) {
        StateReader.checkDepth(depth);
        double[] own = in.numbers();
        Notes[] bases = new Notes[in.length()];
        Arrays.setAll(bases, i -> read(in, depth + 1));
        return of(own, bases);
    }
}
