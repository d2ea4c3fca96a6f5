package io.otol.core.internal.math;

import java.util.Arrays;

/** A lower triangle, packed row by row, so that a new row only appends. */
public final class Triangle {
    private static final int BLOCK = 4;

    private Triangle() {}

    /** Where a row begins; also the length of a triangle of so many rows. */
    public static int rowStart(int row) {
        return row * (row + 1) / 2;
    }

    public static int rows(double[] packed) {
        return (int) ((Math.sqrt(8.0 * packed.length + 1) - 1) / 2);
    }

    /**
     * Writes the symmetric matrix times x to the first entries of out. Four rows at a time: each entry is then read
     * once for both of its places, and rows this short gain nothing from the JIT's vector loops.
     */
    public static void multiply(double[] packed, int rows, double[] x, double[] out) {
        int row = 0;
        for (; row < rows % BLOCK; row++) {
            multiplyRow(packed, row, x, out);
        }
        for (; row < rows; row += BLOCK) {
            int r0 = rowStart(row);
            int r1 = r0 + row + 1;
            int r2 = r1 + row + 2;
            int r3 = r2 + row + 3;
            double x0 = x[row];
            double x1 = x[row + 1];
            double x2 = x[row + 2];
            double x3 = x[row + 3];
            // The corner on the diagonal first.
            double s0 = packed[r0 + row] * x0 + packed[r1 + row] * x1 + packed[r2 + row] * x2 + packed[r3 + row] * x3;
            double s1 = packed[r1 + row] * x0
                    + packed[r1 + row + 1] * x1
                    + packed[r2 + row + 1] * x2
                    + packed[r3 + row + 1] * x3;
            double s2 = packed[r2 + row] * x0
                    + packed[r2 + row + 1] * x1
                    + packed[r2 + row + 2] * x2
                    + packed[r3 + row + 2] * x3;
            double s3 = packed[r3 + row] * x0
                    + packed[r3 + row + 1] * x1
                    + packed[r3 + row + 2] * x2
                    + packed[r3 + row + 3] * x3;
            for (int j = 0; j < row; j++) {
                double a0 = packed[r0 + j];
                double a1 = packed[r1 + j];
                double a2 = packed[r2 + j];
                double a3 = packed[r3 + j];
                s0 += a0 * x[j];
                s1 += a1 * x[j];
                s2 += a2 * x[j];
                s3 += a3 * x[j];
                out[j] += (a0 * x0 + a1 * x1) + (a2 * x2 + a3 * x3);
            }
            out[row] = s0;
            out[row + 1] = s1;
            out[row + 2] = s2;
            out[row + 3] = s3;
        }
    }

    private static void multiplyRow(double[] packed, int row, double[] x, double[] out) {
        int start = rowStart(row);
        out[row] = 0;
        for (int j = 0; j < row; j++) {
            out[row] += packed[start + j] * x[j];
            out[j] += packed[start + j] * x[row];
        }
        out[row] += packed[start + row] * x[row];
    }

    /** The matrix −= v·vᵀ. */
    public static void subtractOuter(double[] packed, int rows, double[] v) {
        int row = 0;
        for (; row < rows % BLOCK; row++) {
            for (int j = 0; j <= row; j++) {
                packed[rowStart(row) + j] -= v[row] * v[j];
            }
        }
        for (; row < rows; row += BLOCK) {
            int r0 = rowStart(row);
            int r1 = r0 + row + 1;
            int r2 = r1 + row + 2;
            int r3 = r2 + row + 3;
            double v0 = v[row];
            double v1 = v[row + 1];
            double v2 = v[row + 2];
            double v3 = v[row + 3];
            for (int j = 0; j <= row; j++) {
                double vj = v[j];
                packed[r0 + j] -= v0 * vj;
                packed[r1 + j] -= v1 * vj;
                packed[r2 + j] -= v2 * vj;
                packed[r3 + j] -= v3 * vj;
            }
            packed[r1 + row + 1] -= v1 * v1;
            packed[r2 + row + 1] -= v2 * v1;
            packed[r2 + row + 2] -= v2 * v2;
            packed[r3 + row + 1] -= v3 * v1;
            packed[r3 + row + 2] -= v3 * v2;
            packed[r3 + row + 3] -= v3 * v3;
        }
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
