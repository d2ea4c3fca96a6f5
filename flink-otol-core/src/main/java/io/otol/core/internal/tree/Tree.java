package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/** A complete binary tree. The root is node 1, and node n has the children 2n and 2n + 1. */
final class Tree implements Stored {
    /** Leaves room for sums of floats. */
    static final double LARGEST = 1e33;

    final float[] leaves;

    /** Each node's column; the complement of it for a category. */
    private final byte[] columns;

    /** What goes right: numbers above the float with these bits, or the codes whose bit is set. */
    private final int[] tests;

    Tree(int depth) {
        leaves = new float[1 << depth];
        columns = new byte[leaves.length];
        tests = new int[leaves.length];
        Arrays.fill(tests, Float.floatToRawIntBits(Float.POSITIVE_INFINITY));
    }

    void splitAbove(int node, int column, float threshold) {
        columns[node] = (byte) column;
        tests[node] = Float.floatToRawIntBits(threshold);
    }

    void splitAmong(int node, int column, int codes) {
        columns[node] = (byte) ~column;
        tests[node] = codes;
    }

    private int column(int node) {
        int column = columns[node];
        return column ^ (column >> 31);
    }

    private int child(int node, float value) {
        int test = tests[node];
        return 2 * node + (columns[node] < 0 ? (test >>> (int) value) & 1 : value > Float.intBitsToFloat(test) ? 1 : 0);
    }

    float valueOf(float[] row) {
        int node = 1;
        while (node < leaves.length) {
            node = child(node, row[column(node)]);
        }
        return leaves[node - leaves.length];
    }

    /** Each one's value in turn, added to the faded sum. They go down side by side, so that none waits for its own last step. */
    static double addFour(Tree first, Tree second, Tree third, Tree fourth, float[] row, double fade, double sum) {
        int size = first.leaves.length;
        int a = 1;
        int b = 1;
        int c = 1;
        int d = 1;
        for (int level = 1; level < size; level *= 2) {
            a = first.child(a, row[first.column(a)]);
            b = second.child(b, row[second.column(b)]);
            c = third.child(c, row[third.column(c)]);
            d = fourth.child(d, row[fourth.column(d)]);
        }
        double ofTwo = fade * (fade * sum + first.leaves[a - size]) + second.leaves[b - size];
        return fade * (fade * ofTwo + third.leaves[c - size]) + fourth.leaves[d - size];
    }

    /** Moves a row of the window one level down. */
    int descend(int node, float[][] values, int row) {
        return child(node, values[column(node)][row]);
    }

    /** Finds the leaf of each of the window's rows. A level at a time, so that no step waits for the one before. */
    void findLeaves(float[][] values, int rows, int[] found) {
        Arrays.fill(found, 0, rows, 1);
        for (int level = 1; level < leaves.length; level *= 2) {
            for (int row = 0; row < rows; row++) {
                found[row] = descend(found[row], values, row);
            }
        }
        for (int row = 0; row < rows; row++) {
            found[row] -= leaves.length;
        }
    }

    @Override
    public void transfer(StateStream state) {
        for (int node = 0; node < leaves.length; node++) {
            columns[node] = (byte) state.count(columns[node] & 0xFF);
            long bits = state.bits(
                    (long) tests[node] << 32 | Integer.toUnsignedLong(Float.floatToRawIntBits(leaves[node])));
            tests[node] = (int) (bits >> 32);
            leaves[node] = Float.intBitsToFloat((int) bits);
            StateStream.check(column(node) < Row.WIDEST, "a tree asks for a column that no row has");
        }
    }

    /** Within a float's range, and never subnormal, which is slow. */
    static float flush(double value) {
        return Math.abs(value) < Float.MIN_NORMAL ? 0 : (float) Vectors.clamp(value, -LARGEST, LARGEST);
    }
}
