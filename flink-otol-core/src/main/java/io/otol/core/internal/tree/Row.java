package io.otol.core.internal.tree;

import java.util.Arrays;

/** One event as the trees see it: a number or a category's code in each column. It is filled again for each event. */
final class Row {
    /** Columns past this are left out, which bounds both state and time. */
    static final int WIDEST = 100;

    /** Codes lie below this, so that a set of them fits an int. */
    static final int CODES = Integer.SIZE;

    final float[] values = new float[WIDEST];
    final boolean[] categorical = new boolean[WIDEST];
    private int width;

    Row() {
        Arrays.fill(values, Float.NaN);
    }

    /** Makes every column missing. */
    void clear() {
        Arrays.fill(values, 0, width, Float.NaN);
        width = 0;
    }

    /** Sets a number. NaN is a missing one. */
    void number(int column, double value) {
        put(column, (float) value, false);
    }

    /** Sets a category by its code, from 1 on. 0 stands for a missing or a rare one. */
    void category(int column, int code) {
        put(column, code < CODES ? (float) code : 0, true);
    }

    private void put(int column, float value, boolean isCategory) {
        if (column < WIDEST) {
            values[column] = value;
            categorical[column] = isCategory;
            width = Math.max(width, column + 1);
        }
    }

    int width() {
        return width;
    }
}
