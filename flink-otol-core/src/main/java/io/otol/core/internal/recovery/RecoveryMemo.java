package io.otol.core.internal.recovery;

import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a recovery adds to the memo of the stage that it stands around. */
public abstract class RecoveryMemo extends Memo {
    static final int CHALLENGER = 0;
    static final int RESERVED = 1;
    private static final int CONTENDERS = 2;

    final Input later = new Input();
    private final Design maker;

    /** The contenders' memos, made when first needed. */
    private final @Nullable RecoveryMemo[] contenders = new RecoveryMemo[CONTENDERS];

    /** When the champion was born, and then each contender; −1 for one that did not predict the event. */
    final double[] births = {0, -1, -1};

    private Input event = later;

    protected RecoveryMemo(Design maker) {
        super(maker);
        this.maker = maker;
    }

    RecoveryMemo contender(int position) {
        RecoveryMemo memo = contenders[position];
        if (memo == null) {
            memo = (RecoveryMemo) maker.newMemo();
            contenders[position] = memo;
        }
        return memo;
    }

    boolean hasPredicted(int position) {
        return births[1 + position] >= 0;
    }

    /** With more than the key's first model, they are the births, and then each model's notes. */
    @Override
    public Notes notes() {
        Notes champions = super.notes();
        if (births[0] == 0 && !hasPredicted(CHALLENGER) && !hasPredicted(RESERVED)) {
            return champions;
        }
        Notes[] each = new Notes[births.length];
        Arrays.setAll(
                each,
                i -> i == 0 ? champions : hasPredicted(i - 1) ? contender(i - 1).notes() : Notes.NONE);
        return Notes.of(births.clone(), each);
    }

    Input event() {
        return event;
    }

    void setEvent(Input event) {
        this.event = event;
    }
}
