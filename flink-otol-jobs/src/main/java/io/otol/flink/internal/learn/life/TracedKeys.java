package io.otol.flink.internal.learn.life;

import io.otol.flink.internal.digest.Digest;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The keys of one subtask whose predictions the report may draw: those that the user named, or else the largest so far. */
final class TracedKeys {
    /** A key takes another's place only if it is so many times larger, or keys of one size would keep ousting each other. */
    private static final double CLEARLY_LARGER = 1.2;

    private final Set<String> named;
    private final Map<String, Followed> followed = new LinkedHashMap<>();

    /** At most the smallest size among those, which spares most events the search. */
    private double least;

    private static final class Followed {
        double size;
        long nextRanking;
    }

    TracedKeys(List<String> named) {
        this.named = Set.copyOf(named);
    }

    /** Takes in a key's size, and says whether it is traced now. */
    boolean offer(String key, double size) {
        Followed own = followed.get(key);
        if (own == null) {
            if (!(named.isEmpty() ? makeRoom(size) : named.contains(key))) {
                return false;
            }
            own = new Followed();
            followed.put(key, own);
        }
        own.size = size;
        least = Math.min(least, size);
        return true;
    }

    private boolean makeRoom(double size) {
        if (followed.size() < Digest.TRACED_KEYS) {
            return true;
        }
        if (size <= CLEARLY_LARGER * least) {
            return false;
        }
        Map.Entry<String, Followed> smallest =
                Collections.min(followed.entrySet(), Comparator.comparingDouble(entry -> entry.getValue().size));
        least = smallest.getValue().size;
        return size > CLEARLY_LARGER * least && followed.remove(smallest.getKey()) != null;
    }

    /** After a restore it knows no key yet, and takes those that come. */
    boolean has(String key) {
        return followed.containsKey(key)
                || ((!named.isEmpty() || followed.size() < Digest.TRACED_KEYS) && offer(key, 0));
    }

    /** Ranking a wide model's inputs costs as much as many events, so it is due ever more seldom, but at least after so many. */
    boolean takeRanking(String key, long t, long longestPause) {
        Followed own = followed.get(key);
        if (own == null || t < own.nextRanking) {
            return false;
        }
        own.nextRanking = t + Math.min(t / 8, longestPause);
        return true;
    }
}
