package io.otol.core.internal.stage;

import io.otol.core.internal.codec.StateReader;
import java.util.List;

/** A stage without a key's state: its constants and its bases. Immutable, and shared by all keys. */
public interface Design extends Memo.Maker {
    /** A stage that has learned nothing and has no inputs yet. */
    Stage create();

    /** Only a {@code Graft} gives another stage than the blank one, filled. */
    default Stage read(StateReader in) {
        return in.part(create());
    }

    @Override
    default List<Design> bases() {
        return List.of();
    }

    /** A blank memo. A stage that needs buffers or takes notes has a subclass. */
    @Override
    default Memo newMemo() {
        return new Memo(this);
    }

    /** That of a stage around one base. */
    interface Around extends Design {
        Design base();

        @Override
        default List<Design> bases() {
            return List.of(base());
        }
    }
}
