package io.otol.core.internal.lineup;

import io.otol.core.internal.score.Chances;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.wrapper.Classes;
import io.otol.core.internal.wrapper.Floor;
import io.otol.core.internal.wrapper.Seasons;
import io.otol.core.internal.wrapper.Transfer;
import io.otol.core.internal.wrapper.Yardstick;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** All the room that one event needs on its way through one line-up. It serves any key, one event at a time. */
public final class Frame {
    private static final VarHandle TAKEN = takenHandle();

    final Input input = new Input();
    final Label label = new Label();
    final Memo memo;

    private final LineUp lineUp;
    private final Yardstick.Reading reading;
    private final Seasons.@Nullable Expected seasons;
    private final Floor.@Nullable Bound floor;
    private final Classes.@Nullable Vote vote;
    private final Transfer.@Nullable Converted transfer;

    @SuppressWarnings("UnusedVariable") // By way of TAKEN.
    private int taken;

    /** For the keys that have this line-up. */
    public Frame(LineUp lineUp) {
        this.lineUp = lineUp;
        memo = lineUp.root.newMemo();
        Yardstick.Reading found = memo.find(Yardstick.Reading.class);
        if (found == null) {
            throw new IllegalStateException("a line-up needs a yardstick, for its D-Regret");
        }
        reading = found;
        seasons = memo.find(Seasons.Expected.class);
        floor = memo.find(Floor.Bound.class);
        vote = memo.find(Classes.Vote.class);
        transfer = memo.find(Transfer.Converted.class);
    }

    private static VarHandle takenHandle() {
        try {
            return MethodHandles.lookup().findVarHandle(Frame.class, "taken", int.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a frame lacks its flag", e);
        }
    }

    /** Whether it was made for this line-up. */
    public boolean serves(LineUp wanted) {
        return lineUp == wanted;
    }

    /** What the last event was compared with. */
    public Yardstick.Reading reading() {
        return reading;
    }

    /** The shadow's score for the last event, in the label's own units. */
    public double shadowScore() {
        return transfer == null ? reading.shadowScore() : transfer.convert(reading.shadowScore());
    }

    /** What was said of each class for the last event; null unless the line-up has classes. */
    public @Nullable Chances chances() {
        return vote == null ? null : vote.chances();
    }

    /** Whether the line-up learns seasons. */
    public boolean hasSeasons() {
        return seasons != null;
    }

    /** How many times the usual error the last event's prediction should expect. */
    public double widening() {
        return seasons == null ? 1 : seasons.widening();
    }

    /** Whether the last event's prediction was kept from being negative, if need be. */
    public boolean isNotNegative() {
        return floor != null && floor.holds();
    }

    /** The last event's features, in the order of the weights and in the user's units. Do not change them. */
    public double[] placedFeatures() {
        return memo.base(0).input().features();
    }

    boolean take() {
        return TAKEN.compareAndSet(this, 0, 1);
    }

    /** Hands back a frame that {@link LineUp#lend} gave. */
    public void release() {
        TAKEN.setRelease(this, 0);
    }
}
