package io.otol.flink.internal.digest;

import java.util.ArrayList;
import java.util.List;

/** The keys with the highest mean loss. */
public final class WorstKeys {
    private static final int KEPT = 30;

    /** Worst first. */
    public List<Standing> standings = new ArrayList<>();

    /** Whether these are the keys' last figures, which replace all that came before. */
    public boolean last;

    /** One key's figures. */
    public record Standing(
            String key, long t, double avgLoss, double recentLoss, double ogdLoss, double lastLabelLoss, long drifts) {}

    void add(Standing standing, boolean isLast) {
        if (isLast != last) {
            if (last) {
                return;
            }
            standings.clear();
            last = true;
        }
        standings.removeIf(known -> known.key.equals(standing.key));
        int place = standings.size();
        while (place > 0 && standings.get(place - 1).avgLoss < standing.avgLoss) {
            place--;
        }
        standings.add(place, standing);
        if (standings.size() > KEPT) {
            standings.remove(KEPT);
        }
    }
}
