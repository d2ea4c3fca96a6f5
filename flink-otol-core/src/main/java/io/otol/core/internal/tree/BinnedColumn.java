package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** One input's values over the window, each with its bin. Bin 0 holds the missing ones. */
final class BinnedColumn {
    /** Fewer than LightGBM's 255: on a window of a few thousand rows, finer bins would be nearly empty. */
    static final int BINS = 64;

    /** The bins' edges come from about so many rows: eight to a bin. */
    private static final int SAMPLE = 512;

    /** Its place in a {@link Row}. */
    int position;

    boolean categorical;
    float[] values;
    byte[] bins;

    /** Ascending. A number's bin is how many of them lie below it. */
    private float[] edges = {Float.NEGATIVE_INFINITY};

    /** The {@link #rank}s of the edges, filled up with the highest, for a search without branches. */
    private final int[] ranks = new int[BINS];

    BinnedColumn(int position, boolean categorical, int capacity) {
        this.position = position;
        this.categorical = categorical;
        values = new float[capacity];
        bins = new byte[capacity];
        Arrays.fill(values, Float.NaN);
        useEdges(edges);
    }

    private void useEdges(float[] ascending) {
        edges = ascending;
        Arrays.setAll(ranks, i -> i < ascending.length ? rank(ascending[i]) : Integer.MAX_VALUE);
    }

    /** An int that is ordered like the number. Both zeros have the same. */
    private static int rank(float value) {
        int bits = Float.floatToRawIntBits(value);
        int sign = bits >> 31;
        return ((bits & Integer.MAX_VALUE) ^ sign) - sign;
    }

    void resize(int capacity) {
        values = Arrays.copyOf(values, capacity);
        bins = Arrays.copyOf(bins, capacity);
    }

    void set(int row, float value) {
        values[row] = value;
        bins[row] = (byte) (categorical ? (int) value & (Row.CODES - 1) : edgesBelow(value));
    }

    private int edgesBelow(float value) {
        if (Float.isNaN(value)) {
            return 0;
        }
        long rank = rank(value);
        int count = 0;
        for (int step = BINS / 2; step > 0; step >>= 1) {
            count += step & (int) ((ranks[count + step - 1] - rank) >> 63);
        }
        return count;
    }

    int binCount() {
        return categorical ? Row.CODES : edges.length + 1;
    }

    /** The largest number of a bin that is not the last. */
    float upperEdge(int bin) {
        return edges[bin];
    }

    /** Moves the edges to the quantiles of the values as they are now. Trees hold numbers, so they are not affected. */
    void rebin(int rows, int turn) {
        if (categorical) {
            return;
        }
        // Odd, so that it falls in step with few periods.
        int stride = (rows / SAMPLE) | 1;
        float[] sorted = new float[rows / stride + 1];
        int count = 0;
        for (int row = turn % stride; row < rows; row += stride) {
            sorted[count] = values[row];
            count += Float.isNaN(values[row]) ? 0 : 1;
        }
        Arrays.sort(sorted, 0, count);
        float[] found = new float[BINS - 1];
        found[0] = Float.NEGATIVE_INFINITY;
        int used = 1;
        // A value that fills many bins takes one, and leaves the others to the values above it.
        for (int at = 0; at < count && used < found.length; ) {
            at += Math.max(0, (count - at) / (BINS - used) - 1);
            float edge = sorted[at];
            while (at < count && sorted[at] <= edge) {
                at++;
            }
            found[used++] = at < count ? edge / 2 + sorted[at] / 2 : edge;
        }
        useEdges(Arrays.copyOf(found, used));
        fillBins(rows);
    }

    private void fillBins(int rows) {
        for (int row = 0; row < rows; row++) {
            set(row, values[row]);
        }
    }

    /** Returns itself. */
    BinnedColumn transfer(StateStream state, int rows) {
        position = state.size(position);
        categorical = state.flag(categorical);
        edges = state.floats(edges, edges.length);
        values = state.floats(values, rows);
        if (state.isReading) {
            StateStream.check(
                    values.length == rows && edges.length < BINS && position < Row.WIDEST,
                    "a column does not fit its window");
            useEdges(edges);
            bins = new byte[rows];
            fillBins(rows);
        }
        return this;
    }
}
