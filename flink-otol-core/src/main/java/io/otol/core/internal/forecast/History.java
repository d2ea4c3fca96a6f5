package io.otol.core.internal.forecast;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Arrays;

/** A key's latest labels in the order of their coming, with their local times and their first features. */
public final class History {
    /** With more slots than this it keeps no features: they would leave room for too few labels. */
    private static final int WIDEST = 31;

    /** Labels and features together, in floats: 32 KB. */
    private static final int MOST_VALUES = 8192;

    private final int capacity;
    private final boolean keepsFeatures;
    private long[] times = {};

    /** Counted from the origin. */
    private float[] labels = {};

    /** By slot. */
    private float[][] features = {};

    private int size;

    /** The first label, for as long as all are nearer to it than to 0. Floats would blur small moves of a huge level. */
    private double origin;

    public History(int capacity, boolean keepsFeatures) {
        this.capacity = capacity;
        this.keepsFeatures = keepsFeatures;
    }

    /** The features are by slot, in the user's units. */
    public void add(long local, double label, double[] slots) {
        setWidth(keepsFeatures && slots.length <= WIDEST ? slots.length : 0, slots);
        makeRoom();
        if (size == 0) {
            origin = Math.abs(label) > 1 << 20 ? label : 0;
        } else if (origin != 0 && Math.abs(label - origin) > Math.abs(label)) {
            for (int i = 0; i < size; i++) {
                labels[i] = (float) (labels[i] + origin);
            }
            origin = 0;
        }
        times[size] = local;
        labels[size] = (float) (label - origin);
        for (int slot = 0; slot < features.length; slot++) {
            features[slot][size] = (float) slots[slot];
        }
        size++;
    }

    private void setWidth(int width, double[] slots) {
        int known = features.length;
        if (width != known) {
            features = Arrays.copyOf(features, width);
            for (int slot = known; slot < width; slot++) {
                features[slot] = new float[times.length];
                // A new category has been absent so far, while a new number has only been missing.
                Arrays.fill(features[slot], slots[slot] == 1 && known > 0 ? 0 : Float.NaN);
            }
        }
    }

    /** A full one drops its oldest sixteenth at once, which spares most labels the copying. */
    private void makeRoom() {
        int limit = Math.min(capacity, MOST_VALUES / (1 + features.length));
        if (size < limit && size < times.length) {
            return;
        }
        int dropped = size < limit ? 0 : size - limit + limit / 16;
        int end = dropped + Math.min(limit, 2 * size + 8);
        times = Arrays.copyOfRange(times, dropped, end);
        labels = Arrays.copyOfRange(labels, dropped, end);
        for (int slot = 0; slot < features.length; slot++) {
            features[slot] = Arrays.copyOfRange(features[slot], dropped, end);
        }
        size -= dropped;
    }

    int size() {
        return size;
    }

    int width() {
        return features.length;
    }

    long time(int row) {
        return times[row];
    }

    double label(int row) {
        return origin + labels[row];
    }

    double feature(int slot, int row) {
        return features[slot][row];
    }

    public void write(StateWriter out) {
        out.floats(labels, size);
        out.number(origin);
        // In their largest common unit, the uneven gaps between months take a byte each.
        long unit = 0;
        for (int row = 0; row < size; row++) {
            unit = commonDivisor(unit, Math.abs(times[row] - times[0]));
        }
        long common = Math.max(1, unit);
        long first = size == 0 ? 0 : times[0];
        out.signed(first);
        out.count(common);
        out.times(
                Arrays.stream(times, 0, size)
                        .map(time -> (time - first) / common)
                        .toArray(),
                0,
                size);
        out.count(features.length);
        for (float[] column : features) {
            out.floats(column, 0, size);
        }
    }

    private static long commonDivisor(long a, long b) {
        return a == 0 ? b : commonDivisor(b % a, a);
    }

    public void read(StateReader in) {
        labels = in.floats();
        size = labels.length;
        origin = in.number();
        long first = in.signed();
        long unit = in.count();
        times = in.times(size);
        Arrays.setAll(times, row -> first + unit * times[row]);
        features = new float[in.length()][size];
        for (float[] column : features) {
            in.floats(column, 0, size);
        }
    }
}
