package io.otol.core.internal.paper;

import io.otol.core.internal.math.Spectrum;
import io.otol.core.internal.math.Triangle;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** H = (εI + Σ gradient·gradientᵀ)^½. The root takes an eigendecomposition, O(d³), in every round. */
final class FullAdaGradGeometry implements Geometry {
    /** Rounding can push a small eigenvalue to 0 or below. */
    private static final double LEAST_RELATIVE_EIGENVALUE = 1e-16;

    private final double[] entries;

    FullAdaGradGeometry(double[] entries) {
        this.entries = entries;
    }

    @Override
    public Metric absorb(double[] gradient, Scratch scratch) {
        for (int i = 0; i < gradient.length; i++) {
            int row = Triangle.rowStart(i);
            for (int j = 0; j <= i; j++) {
                entries[row + j] += gradient[i] * gradient[j];
            }
        }
        return new Root(decompose());
    }

    private Spectrum decompose() {
        int size = Triangle.rows(entries);
        DMatrixRMaj matrix = new DMatrixRMaj(size, size);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                matrix.set(i, j, entries[Triangle.rowStart(i) + j]);
                matrix.set(j, i, entries[Triangle.rowStart(i) + j]);
            }
        }
        return Spectrum.of(matrix);
    }

    /** The square root of the matrix that has this spectrum. */
    private record Root(Spectrum spectrum) implements Metric {
        @Override
        public void solve(double[] gradient, double[] direction) {
            applyRoot(true, gradient, direction);
        }

        @Override
        public void multiply(double[] vector, double[] product) {
            applyRoot(false, vector, product);
        }

        private void applyRoot(boolean inverse, double[] vector, double[] product) {
            double[] roots = spectrum.values().clone();
            double floor = Arrays.stream(roots).max().orElse(1) * LEAST_RELATIVE_EIGENVALUE;
            for (int i = 0; i < roots.length; i++) {
                double root = Math.sqrt(Math.max(roots[i], floor));
                roots[i] = inverse ? 1 / root : root;
            }
            spectrum.multiply(roots, vector, product);
        }

        @Override
        public double @Nullable [] diagonal() {
            return null;
        }
    }

    @Override
    public double[] squares() {
        double[] squares = new double[Triangle.rows(entries)];
        Arrays.setAll(squares, i -> entries[Triangle.rowStart(i) + i]);
        return squares;
    }

    @Override
    public double[] eigenvalues() {
        return decompose().values();
    }

    @Override
    public Geometry widened(int size, double epsilon) {
        return new FullAdaGradGeometry(Triangle.widened(entries, size, epsilon));
    }

    @Override
    public int tag() {
        return FULL_ADAGRAD;
    }

    @Override
    public double[] entries() {
        return entries;
    }
}
