package io.otol.core.internal.clock;

import static io.otol.core.internal.clock.Cadence.DAY;
import static io.otol.core.internal.clock.Cadence.HOUR;
import static io.otol.core.internal.clock.Cadence.MINUTE;
import static io.otol.core.internal.clock.Cadence.MONTH;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;
import java.util.stream.LongStream;

/** Finds a key's step in the gaps between its times. */
final class CadenceEstimator {
    /** The step is judged on so many gaps at a time: enough to see past a night or an outage. */
    private static final int BATCH = 24;

    /** A gap may miss a multiple of the step by this share of the step. */
    private static final double JITTER = 0.12;

    /** Irregular events keep their step until they come this many times more or less often. */
    private static final double LEEWAY = 3;

    /** A step fits if this share of the gaps are multiples of it, which leaves room for stray events. */
    private static final double MOSTLY = 0.8;

    /** And if this share are one step long, since every divisor of the true step has multiples too. */
    private static final double SINGLE_STEPS = 0.15;

    private static final long[] ROUND_STEPS = LongStream.concat(
                    LongStream.of(1, 10, 100, 1000, 2000, 5000, 10_000, 15_000, 30_000),
                    LongStream.concat(
                            LongStream.of(1, 2, 5, 10, 15, 20, 30).map(minutes -> minutes * MINUTE),
                            LongStream.of(1, 2, 3, 4, 6, 8, 12, 24, 168, 336).map(hours -> hours * HOUR)))
            .toArray();
    private static final int[] ROUND_MONTHS = {1, 2, 3, 4, 6, 12};

    private final long[] batch = new long[BATCH];
    private int size;

    /** Until the first batch is full, every gap may change the step. */
    private boolean settled;

    private Cadence cadence = Cadence.UNKNOWN;

    /** What the last batch proposed. A settled step changes only when two batches in a row speak against it. */
    private Cadence proposed = Cadence.UNKNOWN;

    Cadence cadence() {
        return cadence;
    }

    /** The step that a first gap would give. */
    static Cadence of(long gap) {
        return find(new long[] {gap});
    }

    void add(long gap) {
        batch[size++] = gap;
        if (settled && size < BATCH) {
            return;
        }
        Cadence found = keepsTheStep() ? cadence : find(Arrays.copyOf(batch, size));
        if (!settled || (found.regular() ? found.equals(proposed) : isFar(found) && isFar(proposed))) {
            cadence = found;
        }
        if (size == BATCH) {
            proposed = found;
            settled = true;
            size = 0;
        }
    }

    /** The usual case, which needs no search. A longer step might stand for a month. */
    private boolean keepsTheStep() {
        boolean keeps = cadence.regular() && cadence.millis() <= Cadence.WEEK;
        for (int i = 0; keeps && i < size; i++) {
            keeps = batch[i] == cadence.millis();
        }
        return keeps;
    }

    private boolean isFar(Cadence other) {
        return Math.abs(Math.log((double) other.millis() / cadence.millis())) > Math.log(LEEWAY);
    }

    private static Cadence find(long[] gaps) {
        Arrays.sort(gaps);
        // Missing events only lengthen gaps, so the step is among the short ones.
        for (long gap : new long[] {gaps[gaps.length / 8], gaps[(gaps.length - 1) / 2]}) {
            Cadence round = nearest(gap, true);
            long exact = Arrays.stream(gaps).filter(other -> other == gap).count();
            boolean calendar = round.months() > 0
                    && Math.abs(gap - round.millis()) < 3 * DAY
                    && (gap % Cadence.WEEK != 0 || exact < Math.max(2, MOSTLY * gaps.length));
            if (!calendar && 2 * exact > gaps.length && (exact > 1 || !fits(round, gaps))) {
                return new Cadence(gap, 0, true);
            }
            if (fits(round, gaps)) {
                return round;
            }
        }
        // The longest gaps are nights and outages.
        int kept = gaps.length - gaps.length / 8;
        return nearest(Arrays.stream(gaps, 0, kept).sum() / kept, false);
    }

    private static boolean fits(Cadence step, long[] gaps) {
        int multiples = 0;
        int single = 0;
        for (long gap : gaps) {
            double steps = (double) gap / step.millis();
            if (steps > 0.5 && Math.abs(steps - Math.rint(steps)) <= JITTER) {
                multiples++;
                single += steps < 1.5 ? 1 : 0;
            }
        }
        return multiples >= MOSTLY * gaps.length && single >= SINGLE_STEPS * gaps.length;
    }

    private static Cadence nearest(long gap, boolean regular) {
        Cadence best = new Cadence(1, 0, regular);
        for (int i = 1; i < ROUND_STEPS.length + ROUND_MONTHS.length; i++) {
            int months = i < ROUND_STEPS.length ? 0 : ROUND_MONTHS[i - ROUND_STEPS.length];
            long millis = months == 0 ? ROUND_STEPS[i] : months * MONTH;
            if ((double) gap * gap > (double) millis * best.millis()) {
                best = new Cadence(millis, months, regular);
            }
        }
        return best;
    }

    void transfer(StateStream state) {
        cadence = cadence.transfer(state);
        proposed = proposed.transfer(state);
        settled = state.flag(settled);
        size = state.size(size);
        StateStream.check(size < BATCH, "it has too many gaps between times");
        for (int i = 0; i < size; i++) {
            batch[i] = cadence.millis() + state.signed(batch[i] - cadence.millis());
        }
    }
}
