package io.otol.core.internal.forecast;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** A key's latest labels in the order of their coming, with their local times and their first features. */
public final class History {
    /** More slots would leave room for too few labels. A key that starts with more keeps no features, and any other keeps its first. */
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
        setWidth(
                keepsFeatures && (slots.length <= WIDEST || features.length > 0) ? Math.min(WIDEST, slots.length) : 0,
                slots);
        makeRoom();
        if (size == 0) {
            origin = Math.abs(label) > 1 << 20 ? label : 0;
        } else if (origin != 0 && Math.abs(label - origin) > Math.abs(label)) {
            for (int i = 0; i < size; i++) {
                labels[i] = (float) (labels[i] + origin);
            }
            origin = 0;
        }
        set(size++, local, label, slots);
    }

    private void set(int row, long local, double label, double[] slots) {
        times[row] = local;
        labels[row] = (float) (label - origin);
        for (int slot = 0; slot < features.length; slot++) {
            features[slot][row] = (float) slots[slot];
        }
    }

    /** Other labels of its first time may have been dropped, so that time counts as before it. */
    public boolean isBeforeStart(long local) {
        return size == 0 || local <= times[0];
    }

    /** Whether it has this label at this time. Features count only if some are given, and only where both are known. */
    public boolean holds(long local, double label, double[] slots) {
        return IntStream.range(0, size)
                .anyMatch(row -> times[row] == local
                        && !(Math.abs(label(row) - label) > 2 * Math.ulp(labels[row]))
                        && IntStream.range(0, Math.min(features.length, slots.length))
                                .noneMatch(slot -> Math.abs(features[slot][row] - (float) slots[slot]) > 0));
    }

    /** Whether only one label is as late as this time, and no other lies within the gap before that one. */
    public boolean liesBeforeLoneLabel(long local, long gap) {
        long latest = Arrays.stream(times, 0, size).max().orElse(local);
        return latest > local
                && Arrays.stream(times, 0, size)
                                .filter(time -> time >= local || time >= latest - gap)
                                .count()
                        == 1;
    }

    /** @param replaces whether it takes the place of a label of the same time */
    public void restate(long local, double label, double[] slots, boolean replaces) {
        OptionalInt known = IntStream.range(0, size)
                .filter(row -> replaces && times[row] == local)
                .findFirst();
        if (known.isPresent()) {
            set(known.getAsInt(), local, label, slots);
        } else {
            add(local, label, slots);
        }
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

    /** The least and the largest label, each moved on at twice the pace at which the latest ones have gone its way, for so many steps. */
    public double[] reach(int steps) {
        DoubleSummaryStatistics range =
                IntStream.range(0, size).mapToDouble(this::label).summaryStatistics();
        double[] reach = {range.getMin(), range.getMax()};
        for (int back = Math.min(steps, size - 1); back > 0; back = back / 2 < Excursion.SHORTEST_RAMP ? 0 : back / 2) {
            double move = 2 * (label(size - 1) - label(size - 1 - back)) * steps / back;
            reach[0] = Math.min(reach[0], range.getMin() + move);
            reach[1] = Math.max(reach[1], range.getMax() + move);
        }
        return reach;
    }

    /** 0 if none is positive. */
    public double largestLabel() {
        return IntStream.range(0, size)
                .mapToDouble(this::label)
                .filter(label -> label > 0)
                .max()
                .orElse(0);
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

    public void transfer(StateStream state) {
        labels = state.floats(labels, size);
        size = state.isReading ? labels.length : size;
        origin = state.number(origin);
        long[] known = state.isReading ? new long[size] : times;
        // In their largest common unit, the uneven gaps between months take a byte each.
        long common = 0;
        for (int row = 0; row < size; row++) {
            common = commonDivisor(common, Math.abs(known[row] - known[0]));
        }
        long first = state.signed(size == 0 ? 0 : known[0]);
        long unit = state.count(Math.max(1, common));
        StateStream.check(unit > 0, "its times have no unit");
        long[] steps =
                Arrays.stream(known, 0, size).map(time -> (time - first) / unit).toArray();
        state.times(steps, 0, size);
        int width = state.length(features.length);
        if (state.isReading) {
            times = Arrays.stream(steps).map(step -> first + unit * step).toArray();
            features = new float[width][size];
        }
        for (float[] column : features) {
            state.floats(column, 0, size);
        }
    }

    private static long commonDivisor(long a, long b) {
        return a == 0 ? b : commonDivisor(b % a, a);
    }
}
