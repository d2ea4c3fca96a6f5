package io.otol.core.internal.stage;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stage saw and said of one event, and its scratch space. It belongs to the caller, who reuses it for all keys, so
 * stages allocate little and a key holds no scratch. Only its own stage writes to it.
 */
public class Memo {
    private final Memo[] bases;
    /** Most wrappers have one base, and reach it many times for each event. */
    private final @Nullable Memo first;

    private Input input = new Input();
    private double score;

    /** The part of a stage's design that a memo is made from. */
    public interface Maker {
        List<? extends Maker> bases();

        Memo newMemo();
    }

    public Memo(Maker design) {
        bases = design.bases().stream().map(Maker::newMemo).toArray(Memo[]::new);
        first = bases.length == 0 ? null : bases[0];
    }

    /** Records a prediction, and returns this memo. */
    public final Memo of(Input seen, double said) {
        // It is the same object for every event, and storing a reference costs more than comparing it.
        if (input != seen) {
            input = seen;
        }
        score = said;
        return this;
    }

    public final Input input() {
        return input;
    }

    /** What the stage said, in the units of its input. */
    public final double score() {
        return score;
    }

    public final Memo base(int position) {
        return position == 0 && first != null ? first : bases[position];
    }

    /** The first to have this one of the {@link Findings}, among this memo and those below its first base. */
    public final <T> @Nullable T find(Class<T> kind) {
        return kind.isInstance(this) ? kind.cast(this) : first == null ? null : first.find(kind);
    }

    public final Findings.Regret regret() {
        return requireNonNull(find(Findings.Regret.class), "no stage measures the least loss, which D-Regret needs");
    }

    /** That of the member at the end of the first bases. */
    public final Memo innermost() {
        return first == null ? this : first.innermost();
    }

    /** A copy of what this stage and its bases will want to know if the label comes late. */
    public Notes notes() {
        return notesWith(Notes.NONE.own());
    }

    /** The given numbers, which it keeps, with the notes of the bases. */
    protected final Notes notesWith(double[] own) {
        Notes[] below = new Notes[bases.length];
        for (int i = 0; i < below.length; i++) {
            below[i] = bases[i].notes();
        }
        return Notes.of(own, below);
    }
}
