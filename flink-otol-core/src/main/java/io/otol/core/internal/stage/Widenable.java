package io.otol.core.internal.stage;

/** A part of a key's state whose wider self starts as a copy, so that no field can be forgotten. */
public abstract class Widenable implements Cloneable {
    /** The two share all their parts. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    protected final <W extends Widenable> W copy() {
        try {
            return (W) clone();
        } catch (CloneNotSupportedException e) {
            throw new LinkageError("a part cannot be copied", e);
        }
    }
}
