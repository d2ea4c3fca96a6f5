package io.otol.core.internal.season;

import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * One running value for each slot of a period, and how the latest labels have missed them. A slot moves once a turn, by
 * the mean of that turn's labels, so a key that sends every second keeps as long a memory as one that sends every hour.
 */
final class SeasonalProfile implements Stored {
    /** The slot's value; plus the last miss; plus the smoothed miss; times the recent ratio of labels to slots, or else plus its own last change. */
    static final int FORECASTS = 4;

    static final int BY_LAST_MISS = 1;
    static final int BY_SMOOTH_MISS = 2;

    /** Rates of exponential smoothing for the residuals: one for a lasting shift, and one for the latest few labels. */
    private static final double SMOOTH = 0.15;

    private static final double QUICK = 0.6;
    /** A slot's last change doubles its bytes, so only a profile of at most so many slots keeps it. */
    private static final int MOST_CHANGES = 48;
    /** Bounds the ratio of labels to slots, which explodes where a slot is near 0. */
    private static final double LARGEST_RATIO = 3;
    /** The share of a residual that is left after each whole period, so that far forecasts level off. */
    private static final double DAMPING = 0.9;

    /** A time that is exactly one period ahead has no whole period in between. */
    private static final double JUST_UNDER = 0.99;

    private final SeasonalSlots slots;
    private final double rate;
    private final float[] values;

    /** How many turns each slot has had, as far as that sets its rate. */
    private final byte[] turns;

    /** How far each slot moved in its last turn; empty unless it keeps only that turn and has few slots. */
    private final float[] changes;

    private long openTurn;
    private int openSlot;
    private long openCount;
    private double openMean;

    private long misses;
    private double lastMiss;
    private double smoothMiss;
    private double quickMiss;
    private double quickValue;

    SeasonalProfile(SeasonalSlots slots, double rate) {
        this.slots = slots;
        this.rate = rate;
        values = new float[slots.size()];
        changes = new float[rate == 1 && slots.size() <= MOST_CHANGES ? slots.size() : 0];
        turns = new byte[slots.size()];
    }

    SeasonalSlots slots() {
        return slots;
    }

    double rate() {
        return rate;
    }

    /** Starts from what another cut of the same period has learned. */
    void inherit(SeasonalProfile other) {
        other.close();
        // Dates, weeks and months do not start together.
        if (slots.period() == Period.YEAR) {
            return;
        }
        for (int slot = 0; slot < values.length; slot++) {
            int source = slots.slotIn(other.slots, slot);
            values[slot] = other.values[source];
            turns[slot] = (byte) Math.min(1, other.turns[source]);
        }
    }

    /** NaN if the slot has had no earlier turn. */
    double value(long local) {
        long turn = slots.turn(local);
        return value(turn, slots.slot(turn));
    }

    private double value(long turn, int slot) {
        if (slot == openSlot && turn != openTurn && openCount > 0) {
            return closed(slot);
        }
        return turns[slot] == 0 ? Double.NaN : values[slot];
    }

    private float closed(int slot) {
        return (float) (values[slot] + rateAfter(turns[slot]) * (openMean - values[slot]));
    }

    private double rateAfter(int earlierTurns) {
        return rate * (earlierTurns + 1) >= 1 ? rate : 1.0 / (earlierTurns + 1);
    }

    private void close() {
        if (openCount > 0) {
            float value = closed(openSlot);
            if (changes.length > 0 && turns[openSlot] > 0) {
                changes[openSlot] = value - values[openSlot];
            }
            values[openSlot] = value;
            if (rate * turns[openSlot] < 1) {
                turns[openSlot]++;
            }
            openCount = 0;
        }
    }

    /**
     * Writes its {@link #FORECASTS}, unless it knows nothing of that time.
     *
     * @param ahead the milliseconds since the latest label
     * @param origin what a value of 0 stands for
     */
    boolean forecast(long local, double ahead, double origin, double[] out, int at) {
        long turn = slots.turn(local);
        int slot = slots.slot(turn);
        double value = value(turn, slot);
        if (Double.isNaN(value)) {
            return false;
        }
        double growth = JUST_UNDER * ahead < slots.period().millis() ? 1 : growth(ahead);
        out[at] = value;
        out[at + BY_LAST_MISS] = value + growth * lastMiss;
        out[at + BY_SMOOTH_MISS] = value + growth * smoothMiss;
        out[at + 3] = changes.length > 0
                ? value + growth * changes[slot]
                : value + (value + origin) * excess(growth * quickMiss, quickValue + origin);
        return true;
    }

    /** Each whole period in between would have moved the slot by its share of the miss. */
    private double growth(double ahead) {
        double periods = Math.floor(JUST_UNDER * ahead / slots.period().millis());
        return 1 + rate * DAMPING * (1 - Math.pow(DAMPING, periods)) / (1 - DAMPING);
    }

    private static double excess(double miss, double value) {
        return value == 0 ? 0 : Vectors.clamp(miss / value, -1, LARGEST_RATIO - 1);
    }

    /** Takes in a label. Only the latest says how the level stands. */
    void add(long local, double label, boolean latest) {
        long turn = slots.turn(local);
        if (turn != openTurn) {
            close();
            openTurn = turn;
            openSlot = slots.slot(turn);
        }
        if (latest && turns[openSlot] > 0) {
            double value = values[openSlot];
            misses++;
            double smooth = SMOOTH * misses < 1 ? 1.0 / misses : SMOOTH;
            double quick = misses == 1 ? 1 : QUICK;
            lastMiss = label - value;
            smoothMiss = Ewma.next(smoothMiss, lastMiss, smooth);
            quickMiss = Ewma.next(quickMiss, lastMiss, quick);
            quickValue = Ewma.next(quickValue, value, quick);
        }
        openMean = ++openCount == 1 ? label : openMean + (label - openMean) / openCount;
    }

    @Override
    public void transfer(StateStream state) {
        // In runs of equal counts. An empty slot has no value.
        for (int from = 0; from < values.length; ) {
            int length = state.run(from, values.length, next -> turns[next] == turns[next - 1]);
            Arrays.fill(turns, from, from + length, (byte) state.size(turns[from]));
            state.floats(values, from, turns[from] == 0 ? 0 : length);
            from += length;
        }
        state.floats(changes, 0, changes.length);
        openTurn = state.signed(openTurn);
        openSlot = slots.slot(openTurn);
        openCount = state.count(openCount);
        misses = state.count(misses);
        openMean = state.number(openMean);
        lastMiss = state.number(lastMiss);
        smoothMiss = state.number(smoothMiss);
        quickMiss = state.number(quickMiss);
        quickValue = state.number(quickValue);
    }
}
