package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import java.util.LinkedHashMap;
import java.util.Map;

/** A weight and its variance for each term, by its hash. When there are too many, the one that was learned longest ago is dropped. */
final class TermWeights {
    /** Both in units of the noise. */
    private static final double PRIOR = 0.05;

    private static final double DRIFT = 0.00002;

    private final int most;
    private final double boost;
    private final Map<Long, float[]> byHash = new LinkedHashMap<>();

    /** @param boost multiplies the prior variance */
    TermWeights(int most, double boost) {
        this.most = most;
        this.boost = boost;
    }

    double weight(long hash) {
        float[] entry = byHash.get(hash);
        return entry == null ? 0 : entry[0];
    }

    double variance(long hash) {
        float[] entry = byHash.get(hash);
        return entry == null ? boost * PRIOR : entry[1];
    }

    /** A Kalman filter's update, with the descent and the weight already divided by the innovation's variance. */
    void learn(long hash, double value, double descent, double weight) {
        float[] known = byHash.remove(hash);
        float[] entry = known != null ? known : new float[] {0, (float) (boost * PRIOR)};
        double gain = entry[1] * value;
        entry[0] += (float) (gain * descent);
        entry[1] = (float) Math.min(boost * PRIOR, Math.max(0, entry[1] - gain * gain * weight) + DRIFT);
        byHash.put(hash, entry);
        if (byHash.size() > most) {
            byHash.remove(byHash.keySet().iterator().next());
        }
    }

    void transfer(StateStream state) {
        state.each(byHash, 0L, state::bits, () -> new float[2], entry -> {
            state.floats(entry, 0, entry.length);
            return entry;
        });
    }
}
