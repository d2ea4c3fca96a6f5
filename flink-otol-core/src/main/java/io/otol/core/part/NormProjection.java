package io.otol.core.part;

import io.otol.core.internal.math.Spectrum;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.Consumer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Projections in the norm of a matrix H. */
final class NormProjection {
    private static final int MOST_ITERATIONS = 20_000;

    private NormProjection() {}

    static DMatrixRMaj matrix(Norm norm, int size) {
        DMatrixRMaj matrix = new DMatrixRMaj(size, size);
        double[] unit = new double[size];
        double[] row = new double[size];
        for (int i = 0; i < size; i++) {
            unit[i] = 1;
            norm.multiply(unit, row);
            System.arraycopy(row, 0, matrix.data, i * size, size);
            unit[i] = 0;
        }
        return matrix;
    }

    /** The nearest point is (H + μI)⁻¹H·point, with the μ that puts it on the sphere. */
    static void ontoBall(double[] point, Norm norm, double radius) {
        double[] diagonal = norm.diagonal();
        if (diagonal != null) {
            shrink(point, diagonal, radius);
            return;
        }
        Spectrum spectrum = Spectrum.of(matrix(norm, point.length));
        double floor = Arrays.stream(spectrum.values()).max().orElse(1) * 1e-16;
        double[] values = new double[point.length];
        double[] rotated = new double[point.length];
        for (int i = 0; i < point.length; i++) {
            values[i] = Math.max(spectrum.values()[i], floor);
            rotated[i] = Vectors.dot(spectrum.vectors()[i], point);
        }
        shrink(rotated, values, radius);
        Arrays.fill(point, 0);
        for (int i = 0; i < point.length; i++) {
            Vectors.add(rotated[i], spectrum.vectors()[i], point);
        }
    }

    /** Newton's method on 1/‖w(μ)‖, which is concave, so it climbs to the root from below. */
    private static void shrink(double[] point, double[] eigenvalues, double radius) {
        double multiplier = 0;
        for (int iteration = 0; iteration < 200; iteration++) {
            double squaredNorm = 0;
            double decline = 0;
            for (int i = 0; i < point.length; i++) {
                double entry = point[i] * (eigenvalues[i] / (eigenvalues[i] + multiplier));
                squaredNorm += entry * entry;
                decline += entry * entry / (eigenvalues[i] + multiplier);
            }
            double next = multiplier + (Math.sqrt(squaredNorm) / radius - 1) * squaredNorm / decline;
            if (!(next > multiplier * (1 + 1e-15))) {
                break;
            }
            multiplier = next;
        }
        for (int i = 0; i < point.length; i++) {
            point[i] *= eigenvalues[i] / (eigenvalues[i] + multiplier);
        }
    }

    /** Accelerated projected gradient with restarts, for a domain that only knows its Euclidean projection. */
    static void iterate(Consumer<double[]> projection, double[] point, Norm norm) {
        int size = point.length;
        double trace = CommonOps_DDRM.trace(matrix(norm, size));
        double[] current = point.clone();
        projection.accept(current);
        double[] ahead = current.clone();
        double[] next = new double[size];
        double[] work = new double[size];
        int run = 0;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            Vectors.combine(1, ahead, -1, point, work);
            norm.multiply(work, next);
            Vectors.combine(1, ahead, -1 / trace, next, next);
            projection.accept(next);
            boolean settled = Vectors.squaredDistance(next, ahead) <= 1e-30 * Vectors.dot(next, next);
            Vectors.combine(1, next, -1, current, work);
            run = Vectors.dot(ahead, work) > Vectors.dot(next, work) ? 0 : run + 1;
            Vectors.combine(1, next, run / (run + 3.0), work, ahead);
            Vectors.copy(next, current);
            if (settled) {
                break;
            }
        }
        Vectors.copy(current, point);
    }
}
