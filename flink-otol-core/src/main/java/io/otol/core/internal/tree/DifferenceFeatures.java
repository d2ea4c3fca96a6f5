package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/**
 * How far the numbers in a row's first columns lie from their last value and from their recent level. Trees cannot subtract, and in a
 * stream that runs in time the change often says more than the value. A number that does not run smoothly has none.
 */
final class DifferenceFeatures {
    /** How many it gives: two for each column that it follows. */
    static final int SIZE = 20;

    private static final int NUMBERS = SIZE / 2;
    /** The recent level has a memory of 25 rows, about a day of hours. */
    private static final double LEVEL_RATE = 0.04;
    /** Of how smoothly a number runs, in rows. */
    private static final int MEMORY = 500;
    /** With fewer rows, noise would often pass for a smooth number. */
    private static final int FEWEST = 100;
    /** A number runs smoothly if its last value is nearer than its level in more than this share of the rows. */
    private static final double SMOOTH = 0.55;

    // Each number's figures.
    private static final int LAST = 0;
    private static final int LEVEL = 1;

    /** How often the last value was nearer than the level. For unrelated values it is under a half. */
    private static final int NEARER = 2;

    private static final int COUNT = 3;

    private final double[][] numbers = new double[NUMBERS][COUNT + 1];

    /** Writes those of the numbers from the given column on, with NaN where there is none. */
    void measure(Row row, int first, double[] out) {
        Arrays.fill(out, Double.NaN);
        for (int i = 0; i < NUMBERS; i++) {
            double[] number = numbers[i];
            if (number[COUNT] >= FEWEST && number[NEARER] > SMOOTH) {
                out[2 * i] = row.values[first + i] - number[LAST];
                out[2 * i + 1] = row.values[first + i] - number[LEVEL];
            }
        }
    }

    /** Takes in the numbers from the given column on. */
    void add(Row row, int first) {
        for (int i = 0; i < NUMBERS; i++) {
            if (!row.categorical[first + i]) {
                add(numbers[i], row.values[first + i]);
            }
        }
    }

    private static void add(double[] number, double value) {
        if (Double.isNaN(value)) {
            return;
        }
        number[COUNT] = Math.min(MEMORY, number[COUNT] + 1);
        if (value != number[LAST]) {
            boolean nearer = Math.abs(value - number[LAST]) < Math.abs(value - number[LEVEL]);
            number[NEARER] += ((nearer ? 1 : 0) - number[NEARER]) / number[COUNT];
        }
        number[LEVEL] = Tree.flush(number[LEVEL] + Math.max(LEVEL_RATE, 1 / number[COUNT]) * (value - number[LEVEL]));
        number[LAST] = value;
    }

    void transfer(StateStream state) {
        for (double[] number : numbers) {
            state.numbers(number, 0, number.length);
        }
    }
}
