package io.otol.flink.internal.digest;

import io.otol.flink.internal.state.ReportMarks;
import java.util.Map;
import java.util.TreeMap;

/**
 * How many keys have each ratio of their loss to that of their own naive rule. Ratios have no unit, so keys of any size count
 * alike. A key is counted in the bin of its latest ratio, and remembers that bin so that it can leave it.
 */
public final class KeyRatios {
    private static final double BIN_WIDTH = Math.log(1.01);
    private static final int FARTHEST_BIN = 2000;

    /** Bin 0 holds the ties alone, and those below it the keys that do better. A piece of a run may have negative counts. */
    public Map<Integer, Long> counts = new TreeMap<>();

    /** Moves a key out of a bin and into that of a ratio, which it returns. */
    short move(short from, double ratio) {
        double distance = Math.min(FARTHEST_BIN, Math.ceil(Math.abs(Math.log(ratio)) / BIN_WIDTH));
        short to = (short) Math.copySign(distance, ratio - 1);
        if (from != ReportMarks.NO_BIN) {
            add(from, -1);
        }
        add(to, 1);
        return to;
    }

    void add(KeyRatios piece) {
        piece.counts.forEach(this::add);
    }

    private void add(int bin, long keys) {
        counts.merge(bin, keys, (known, more) -> known + more == 0 ? null : known + more);
    }

    public long better() {
        return between(-FARTHEST_BIN, -1);
    }

    public long worse() {
        return between(1, FARTHEST_BIN);
    }

    public long keys() {
        return between(-FARTHEST_BIN, FARTHEST_BIN);
    }

    /** A job that was resumed without its summary has keys that leave bins in which they were never counted. */
    private long between(int first, int last) {
        return counts.entrySet().stream()
                .filter(bin -> bin.getKey() >= first && bin.getKey() <= last)
                .mapToLong(bin -> Math.max(0, bin.getValue()))
                .sum();
    }

    /** The median ratio, to half a percent; NaN without keys. */
    public double median() {
        long half = (keys() + 1) / 2;
        long seen = 0;
        for (Map.Entry<Integer, Long> bin : new TreeMap<>(counts).entrySet()) {
            seen += Math.max(0, bin.getValue());
            if (seen >= half && seen > 0) {
                return Math.exp(BIN_WIDTH * (bin.getKey() - Math.signum((double) bin.getKey()) / 2));
            }
        }
        return Double.NaN;
    }
}
