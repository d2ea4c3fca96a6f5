package io.otol.core.internal.recovery;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;

/**
 * One of a key's models.
 *
 * @param born the key's round in which it was made, which tells it from the others; 0 for the key's first model
 * @param missed how many of the key's events came before its first
 */
record Candidate(Recoverable stage, long born, long missed) {
    /** Predicts into the memo, by its own count of rounds. */
    double predict(Input input, Notes earlier, RecoveryMemo memo) {
        return stage.predict(missed == 0 ? input : memo.later.fillAfter(input, missed), earlier, memo)
                .score();
    }

    Candidate widened(Shape shape) {
        return new Candidate(stage.widened(shape), born, missed);
    }

    /** Returns the stored one. */
    Candidate transfer(StateStream state) {
        return new Candidate(state.part(stage), state.count(born), state.count(missed));
    }
}
