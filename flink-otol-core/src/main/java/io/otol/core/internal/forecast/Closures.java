package io.otol.core.internal.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The steps at which a label is always 0: a slot of a season, such as a weekday that never sells, or one value of a flag,
 * such as closed or out of stock. Those zeros say nothing of the level.
 */
final class Closures {
    /** A slot's zeros are a closure if chance would give as many in a row less often than this. */
    private static final double BY_CHANCE = 0.002;

    private static final int FEWEST_TURNS = 3;

    /** A flag closes if this share of its labels are 0, which allows for a few wrong rows. */
    private static final double NEARLY_ALL = 0.9;

    /** With fewer sales beside a flag, those may be one rare event's. */
    private static final int FEWEST_SALES = 6;

    private final Grid grid;
    private final List<boolean[]> closedSlots = new ArrayList<>();
    final List<Flag> flags = new ArrayList<>();

    record Flag(int slot, double closedAt) {}

    Closures(Grid grid, int[] periods) {
        this.grid = grid;
        double[] labels = grid.labels();
        if (Samples.count(labels, label -> label == 0) == 0) {
            return;
        }
        for (int slot = 0; slot < grid.features().length; slot++) {
            for (double value : twoValues(grid.features()[slot])) {
                if (closes(grid.features()[slot], value)) {
                    flags.add(new Flag(slot, value));
                }
            }
        }
        // Of two categories, closed is the one that is there. The other is also absent from a plan that names neither.
        List<Flag> found = List.copyOf(flags);
        flags.removeIf(flag -> flag.closedAt == 0
                && found.stream().anyMatch(other -> other.closedAt != 0 && isOnSameSteps(flag, other)));
        // A flag that explains a slot's zeros comes first, since a plan may open that slot.
        double[] open = whileOpen();
        for (int period : periods) {
            closedSlots.add(closedSlots(open, period));
        }
    }

    private boolean isOnSameSteps(Flag one, Flag other) {
        return IntStream.range(0, grid.size())
                .allMatch(t -> (grid.features()[one.slot][t] == one.closedAt)
                        == (grid.features()[other.slot][t] == other.closedAt));
    }

    /** Empty unless the column has exactly two. */
    static double[] twoValues(double[] column) {
        double[] values = Arrays.stream(column)
                .filter(value -> !Double.isNaN(value))
                .distinct()
                .limit(3)
                .toArray();
        return values.length == 2 ? values : new double[0];
    }

    private boolean closes(double[] column, double value) {
        double[] labels = grid.labels();
        double[] inside = Samples.of(labels.length, t -> column[t] == value ? labels[t] : Double.NaN);
        int zeros = Samples.count(inside, label -> label == 0);
        int count = Samples.count(inside);
        double elsewhere =
                (Samples.count(labels, label -> label == 0) - zeros + 1.0) / (Samples.count(labels) - count + 2);
        // A slow seller is nearly always 0 anyway, so the flag must also take away nearly all of its sales.
        return count - zeros <= (1 - NEARLY_ALL) * (1 - elsewhere) * count
                && Samples.count(labels, label -> label != 0) - (count - zeros) >= FEWEST_SALES
                && Math.pow(elsewhere, zeros) < BY_CHANCE;
    }

    private static boolean[] closedSlots(double[] labels, int period) {
        int[] seen = new int[labels.length + 1];
        int[] zeros = new int[labels.length + 1];
        for (int t = labels.length - 1; t >= 0; t--) {
            seen[t] = seen[t + 1] + (Double.isNaN(labels[t]) ? 0 : 1);
            zeros[t] = zeros[t + 1] + (labels[t] == 0 ? 1 : 0);
        }
        boolean[] closed = new boolean[period];
        for (int last = labels.length - 1; last >= labels.length - period; last--) {
            int run = 0;
            for (int t = last; t >= 0 && (labels[t] == 0 || Double.isNaN(labels[t])); t -= period) {
                run += labels[t] == 0 ? 1 : 0;
                double elsewhere = (zeros[t] - run + 1.0) / (seen[t] - run + 2);
                closed[last % period] |= run >= FEWEST_TURNS && Math.pow(elsewhere, run) < BY_CHANCE;
            }
        }
        return closed;
    }

    /** The labels, without the zeros of closed steps. */
    double[] whileOpen() {
        double[] labels = grid.labels();
        return Samples.of(
                labels.length, t -> labels[t] == 0 && (isClosedSlot(t) || closes(t)) ? Double.NaN : labels[t]);
    }

    boolean isClosedSlot(int position) {
        for (boolean[] closed : closedSlots) {
            if (closed[position % closed.length]) {
                return true;
            }
        }
        return false;
    }

    boolean hasFlags() {
        return !flags.isEmpty();
    }

    /** Whether a flag closed a past step. */
    boolean closes(int position) {
        return !flags.isEmpty() && isFlagged(flags, slot -> grid.features()[slot][position]);
    }

    static boolean isFlagged(List<Flag> flags, IntToDoubleFunction features) {
        return flags.stream().anyMatch(flag -> (float) features.applyAsDouble(flag.slot) == (float) flag.closedAt);
    }
}
