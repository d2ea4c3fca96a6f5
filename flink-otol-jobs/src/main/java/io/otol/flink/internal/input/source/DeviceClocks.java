package io.otol.flink.internal.input.source;

import static io.otol.flink.internal.state.TrustedTime.MOST_SKEW;

import io.otol.flink.record.Event;
import java.util.HashMap;
import java.util.Map;

/** Keeps one device's wrong clock from moving a topic's time for all others. */
final class DeviceClocks {

    private DeviceClocks() {}

    /** Judges times by those of their messages. */
    static final class Fast {
        /** A device that is far ahead may be the first to speak. After so many records with none on time, all clocks are taken to be ahead. */
        private static final int FIRST_DOUBTED = 20;

        private long lastOnTime = Event.NO_TIME;
        private int doubted;

        /** The time that a record counts at; {@link Event#NO_TIME} if it is far ahead while others are on time. */
        long believed(long time, long sent) {
            double lead = (double) time - sent;
            if (Math.abs(lead) <= MOST_SKEW) {
                lastOnTime = sent;
                return Math.min(time, sent);
            }
            if (lead > 0 && doubted < FIRST_DOUBTED) {
                doubted++;
                return Event.NO_TIME;
            }
            return lead > 0 && (double) sent - lastOnTime <= MOST_SKEW ? Event.NO_TIME : time;
        }
    }

    /** Finds how far the slowest key of a partition has lately been behind the others. */
    static final class Lagging {
        /** So many keys are remembered, and then all are forgotten. */
        private static final int KEYS = 4096;

        private final Map<String, Long> latest = new HashMap<>();
        private final long harmless;
        private long lag;
        private long seenAt;

        /** @param harmless a lag that is waited for anyway */
        Lagging(long harmless) {
            this.harmless = harmless;
        }

        /** A record that goes back within its own key is late, and shows no lag. */
        long lagAfter(String key, long time, long streamTime) {
            if (latest.size() == KEYS) {
                latest.clear();
            }
            double behind = (double) streamTime - time;
            long own = latest.merge(key, time, Math::max) == time && behind > harmless && behind <= MOST_SKEW
                    ? (long) behind
                    : 0;
            if (own >= lag || streamTime - seenAt > MOST_SKEW) {
                lag = own;
                seenAt = streamTime;
            }
            return lag;
        }
    }
}
