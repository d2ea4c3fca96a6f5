package io.otol.core.internal.math;

import java.util.Arrays;

/** A lower triangle, packed row by row, so that a new row only appends. */
public final class Triangle {

    private Triangle() {}

    /** Where a row begins; also the length of a triangle of so many rows. */
    public static int rowStart(int row) {
        return row * (row + 1) / 2;
    }

    public static int rows(double[] packed) {
        return (int) ((Math.sqrt(8.0 * packed.length + 1) - 1) / 2);
    }

    /** A copy with more rows, which are zero but for the diagonal. */
    public static double[] widened(double[] packed, int rows, double diagonal) {
        double[] wider = Arrays.copyOf(packed, rowStart(rows));
        for (int i = rows(packed); i < rows; i++) {
            wider[rowStart(i) + i] = diagonal;
        }
        return wider;
    }
}
