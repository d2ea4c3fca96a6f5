package io.otol.core.internal.stage;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.List;

/** A stage without a key's state: its constants and its bases. Immutable, and shared by all keys. */
public interface Design {
    /** A stage that has learned nothing and has no inputs yet. */
    Stage create();

    Stage read(StateReader in);

    default List<Design> bases() {
        return List.of();
    }

    /** A blank memo. A stage that needs buffers or takes notes has a subclass. */
    default Memo newMemo() {
        return new Memo(this);
    }

    /** Writes every constant that a later default might change, for its row in the table of stages to read. */
    default void writeConstants(StateWriter out) {}

    /** What a stored pipeline lists in its place: itself, unless it only reads a stage that is being dropped. */
    default Design listed() {
        return this;
    }

    /** The version of its layout and behaviour. A design that was read keeps the one that it was stored with. */
    default int version() {
        return 1;
    }
}
