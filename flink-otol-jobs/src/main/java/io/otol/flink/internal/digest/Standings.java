package io.otol.flink.internal.digest;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.otol.core.NaiveRule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys that do worst and best against their own naive rule. */
public final class Standings {
    /** At each end. */
    private static final int KEPT = 15;

    /** Worst first. */
    public List<Standing> standings = new ArrayList<>();

    /** Whether these are the keys' last figures, which replace all that came before. */
    public boolean last;

    /** One key's figures. Those of format 1 name no rule, and are left out. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Standing(
            String key,
            long t,
            double avgLoss,
            double recentLoss,
            @Nullable NaiveRule naive,
            double naiveLoss,
            long drifts) {
        public double ratio() {
            return avgLoss == naiveLoss ? 1 : avgLoss / naiveLoss;
        }
    }

    void add(Standing standing, boolean isLast) {
        if (isLast != last) {
            if (last) {
                return;
            }
            standings.clear();
            last = true;
        }
        standings.removeIf(known -> known.naive == null || known.key.equals(standing.key));
        int place = standings.size();
        while (place > 0 && standings.get(place - 1).ratio() < standing.ratio()) {
            place--;
        }
        standings.add(place, standing);
        if (standings.size() > 2 * KEPT) {
            standings.remove(KEPT);
        }
    }
}
