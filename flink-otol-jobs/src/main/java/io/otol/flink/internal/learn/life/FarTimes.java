package io.otol.flink.internal.learn.life;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.state.KeyState;
import java.time.Duration;
import java.time.Instant;

/** Refuses a time that lies decades from its key's others, unless the next ones agree with it. */
final class FarTimes {
    private static final int YEARS = 20;
    private static final long LIMIT = Duration.ofDays(YEARS * 366).toMillis();

    /** So many times must agree before they are believed, and so many far ones in a row are refused. */
    private static final int QUORUM = 2;

    private FarTimes() {}

    static boolean isFar(KeyState state, long time) {
        return state.timeVotes != 0 && Math.abs((double) time - state.lastTime) > LIMIT;
    }

    /** @throws RefusedException if it is far from times that are believed */
    static void check(KeyState state, long time) {
        if (isFar(state, time) && (state.timeVotes == QUORUM || (state.timeVotes < 0 && state.timeVotes > -QUORUM))) {
            state.timeVotes = Math.min(state.timeVotes, 0) - 1;
            throw new RefusedException("its time " + Instant.ofEpochMilli(time) + " lies over " + YEARS
                    + " years from its key's last, " + Instant.ofEpochMilli(state.lastTime));
        }
    }

    /** Notes the time of an event that was used. */
    static void accept(KeyState state, long time) {
        state.timeVotes = state.timeVotes == 0 || isFar(state, time) ? 1 : QUORUM;
        state.lastTime = time;
    }
}
