package io.otol.core.internal.stage;

import io.otol.core.internal.codec.StateStream.Stored;

/**
 * One key's state in one step of a model. A <em>member</em> learns by itself; a <em>wrapper</em> changes what its bases
 * see or say. Its {@link Design} makes it, and holds all that keys have in common.
 */
public interface Stage extends Stored {
    /**
     * Scores an event, and changes nothing but the memo.
     *
     * @param earlier if the event's label has come late, what {@link Memo#notes()} gave when it was first predicted
     * @param blank from this stage's design; it still holds some other event
     * @return the same memo, filled in
     * @throws io.otol.core.part.RefusedException if the event cannot be used
     */
    Memo predict(Input input, Notes earlier, Memo blank);

    /**
     * Learns the event that {@link #predict} has just left in the memo.
     *
     * @return false, with nothing changed, if the update would diverge
     */
    boolean learn(Memo memo, Label label);

    /** This stage for more inputs. The two may share state, so only one of them may learn from here on. */
    Stage widened(Shape shape);

    /** Its weights on inputs of this shape, if it has any to show. */
    default Explanation explain(Shape shape) {
        return new Explanation();
    }

    /** The member whose path length and regret bound stand for this stage's. */
    default Stage lead() {
        return this;
    }

    /** This stage for a new key that starts from it, without what held only for its own key. It may share state with it. */
    default Stage asPrior() {
        return this;
    }
}
