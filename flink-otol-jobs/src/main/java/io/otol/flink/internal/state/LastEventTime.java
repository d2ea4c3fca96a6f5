package io.otol.flink.internal.state;

import io.otol.core.part.RefusedException;
import java.time.Duration;
import java.time.Instant;

/** The time of a key's last event. It refuses a time that lies decades from it, unless the next ones agree with that. */
public final class LastEventTime {
    private static final int YEARS = 20;
    private static final long LIMIT = Duration.ofDays(YEARS * 366).toMillis();

    /** So many times must agree before they are believed, and so many far ones in a row are refused. */
    private static final int QUORUM = 2;

    long time;

    /** How many times in a row have agreed with it; below 0, how many have been far from it. */
    int votes;

    public boolean isKnown() {
        return votes != 0;
    }

    public long time() {
        return time;
    }

    public boolean isFarFrom(long other) {
        return votes != 0 && Math.abs((double) other - time) > LIMIT;
    }

    /** @throws RefusedException if it is far from times that are believed */
    public void check(long other) {
        if (isFarFrom(other) && (votes == QUORUM || (votes < 0 && votes > -QUORUM))) {
            votes = Math.min(votes, 0) - 1;
            throw new RefusedException("its time " + Instant.ofEpochMilli(other) + " lies over " + YEARS
                    + " years from its key's last, " + Instant.ofEpochMilli(time));
        }
    }

    public void accept(long next) {
        votes = votes == 0 || isFarFrom(next) ? 1 : QUORUM;
        time = next;
    }
}
