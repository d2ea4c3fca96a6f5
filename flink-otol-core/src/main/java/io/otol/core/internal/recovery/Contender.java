package io.otol.core.internal.recovery;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Widenable;

/** A model that learns in silence beside the champion, and a paired t-test on their latest losses. */
final class Contender extends Widenable implements Stored {
    /** A memory of 64 events: a new model's first losses must not count against it for long. */
    private static final double FADE = 1 - 1.0 / 64;

    /** In standard errors. The test is repeated at every event, so 2 would be passed by luck. */
    private static final double SURE = 3;

    /** One event's loss counts up to this share of the faded sums, so that no outlier settles the test. */
    private static final double HEAVIEST = 0.25;

    /** The test starts again while the rival's loss is so many times the champion's (Page, 1954): a bad start must not count. */
    private static final double HOPELESS = 2;

    /** Losses come in runs, so a few events prove nothing, whatever their t-value. */
    private static final int FEWEST = 32;

    /** Late labels tell of the past: a lead on a holiday is seen when the holiday is over. */
    private static final int FEWEST_LATE = 192;

    Candidate model;
    private int eventsLeft;
    private int scored;
    private double ownLoss;
    private double championsLoss;
    private double squaredLeads;

    Contender(Candidate model, int events) {
        this.model = model;
        eventsLeft = events;
    }

    void score(double own, double champions) {
        eventsLeft--;
        double larger = Math.max(own, champions);
        double limit = HEAVIEST * Math.max(ownLoss, championsLoss);
        double weight = limit > 0 && larger > limit ? limit / larger : 1;
        double lead = weight * (champions - own);
        ownLoss = FADE * ownLoss + weight * own;
        championsLoss = FADE * championsLoss + weight * champions;
        squaredLeads = FADE * FADE * squaredLeads + lead * lead;
        scored++;
        if (ownLoss > HOPELESS * championsLoss) {
            ownLoss = 0;
            championsLoss = 0;
            squaredLeads = 0;
            scored = 0;
        }
    }

    /** Whether its loss is surely lower, by at least this lead, and at most this share of the champion's. */
    boolean wins(double share, double lead, boolean late) {
        return scored >= (late ? FEWEST_LATE : FEWEST)
                && ownLoss < share * championsLoss
                && championsLoss - ownLoss > Math.max(lead, SURE * Math.sqrt(squaredLeads));
    }

    /** Starts the test again, against another champion. */
    Contender anew() {
        return new Contender(model, eventsLeft);
    }

    boolean isOver() {
        return eventsLeft <= 0;
    }

    Contender widened(Shape shape) {
        Contender wider = copy();
        wider.model = model.widened(shape);
        return wider;
    }

    @Override
    public void transfer(StateStream state) {
        model = model.transfer(state);
        eventsLeft = state.size(eventsLeft);
        scored = state.size(scored);
        ownLoss = state.number(ownLoss);
        championsLoss = state.number(championsLoss);
        squaredLeads = state.number(squaredLeads);
    }
}
