package io.otol.core.part;

import io.otol.core.internal.math.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.jspecify.annotations.Nullable;

/** The exact projection, in the norm of a matrix, onto limits on each entry and optionally a fixed sum. */
final class ActiveSet {
    private final DMatrixRMaj matrix;
    private final double low;
    private final double high;
    private final boolean keepSum;
    private final int size;

    ActiveSet(DMatrixRMaj matrix, double low, double high, boolean keepSum) {
        this.matrix = matrix;
        this.low = low;
        this.high = high;
        this.keepSum = keepSum;
        this.size = matrix.numRows;
        CommonOps_DDRM.divide(matrix, CommonOps_DDRM.elementMaxAbs(matrix));
    }

    /** Replaces the point with its projection, walking there from a feasible start. */
    void project(double[] point, double[] current) {
        boolean[] pinned = new boolean[size];
        for (int i = 0; i < size; i++) {
            pinned[i] = current[i] <= low || current[i] >= high;
        }
        for (int iteration = 0; iteration < 20 * size + 20; iteration++) {
            double[] move = bestMove(gradient(point, current), pinned);
            if (move == null) {
                break;
            }
            if (advance(current, move, pinned)) {
                int released = worstPin(gradient(point, current), move[size], current, pinned);
                if (released < 0) {
                    break;
                }
                pinned[released] = false;
            }
        }
        Vectors.copy(current, point);
    }

    private double[] gradient(double[] point, double[] current) {
        double[] gradient = new double[size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                gradient[i] += matrix.get(i, j) * (current[j] - point[j]);
            }
        }
        return gradient;
    }

    /** The move to the minimum over the free entries, followed by the sum's multiplier; null if singular. */
    private double @Nullable [] bestMove(double[] gradient, boolean[] pinned) {
        DMatrixRMaj system = CommonOps_DDRM.identity(size + 1);
        DMatrixRMaj right = new DMatrixRMaj(size + 1, 1);
        for (int i = 0; i < size; i++) {
            if (pinned[i]) {
                continue;
            }
            right.set(i, -gradient[i]);
            for (int j = 0; j < size; j++) {
                system.set(i, j, pinned[j] ? 0 : matrix.get(i, j));
            }
            if (keepSum) {
                system.set(i, size, 1);
                system.set(size, i, 1);
                system.set(size, size, 0);
            }
        }
        DMatrixRMaj move = new DMatrixRMaj(size + 1, 1);
        return CommonOps_DDRM.solve(system, right, move) && !MatrixFeatures_DDRM.hasUncountable(move)
                ? move.data
                : null;
    }

    /** Moves as far as the limits allow; true if that was all the way. */
    private boolean advance(double[] current, double[] move, boolean[] pinned) {
        double fraction = 1;
        int blocked = -1;
        for (int i = 0; i < size; i++) {
            if (!pinned[i] && move[i] != 0) {
                double leeway = ((move[i] > 0 ? high : low) - current[i]) / move[i];
                if (leeway < fraction) {
                    fraction = leeway;
                    blocked = i;
                }
            }
        }
        for (int i = 0; i < size; i++) {
            if (!pinned[i]) {
                current[i] = Vectors.clamp(current[i] + fraction * move[i], low, high);
            }
        }
        if (blocked >= 0) {
            current[blocked] = move[blocked] > 0 ? high : low;
            pinned[blocked] = true;
        }
        return blocked < 0;
    }

    private int worstPin(double[] gradient, double sumMultiplier, double[] current, boolean[] pinned) {
        double strongest = 1e-13 * Vectors.norm(gradient);
        int worst = -1;
        for (int i = 0; i < size; i++) {
            double pullInwards = (gradient[i] + sumMultiplier) * (current[i] <= low ? -1 : 1);
            if (pinned[i] && pullInwards > strongest) {
                strongest = pullInwards;
                worst = i;
            }
        }
        return worst;
    }
}
