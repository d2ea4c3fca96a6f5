package io.otol.core.internal.paper;

import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * H = εI + Σ gradient·gradientᵀ, kept as its Cholesky factor L. A rank-one update of L costs O(d²) and only ever raises
 * its diagonal, so H stays positive definite however long the stream; an updated inverse would not.
 */
record NewtonGeometry(double[] entries) implements Geometry, Geometry.Metric {
    @Override
    public Metric absorb(double[] gradient, Scratch scratch) {
        int size = gradient.length;
        double[] cosines = scratch.cosines.ofLength(size);
        double[] sines = scratch.sines.ofLength(size);
        for (int i = 0; i < size; i++) {
            int row = Triangle.rowStart(i);
            double rest = gradient[i];
            for (int j = 0; j < i; j++) {
                double entry = entries[row + j];
                entries[row + j] = cosines[j] * entry + sines[j] * rest;
                rest = cosines[j] * rest - sines[j] * entry;
            }
            double pivot = entries[row + i];
            entries[row + i] = Math.sqrt(pivot * pivot + rest * rest);
            cosines[i] = pivot / entries[row + i];
            sines[i] = rest / entries[row + i];
        }
        return this;
    }

    @Override
    public void solve(double[] gradient, double[] direction) {
        int size = gradient.length;
        for (int i = 0; i < size; i++) {
            int row = Triangle.rowStart(i);
            double rest = gradient[i];
            for (int j = 0; j < i; j++) {
                rest -= entries[row + j] * direction[j];
            }
            direction[i] = rest / entries[row + i];
        }
        for (int i = size - 1; i >= 0; i--) {
            int row = Triangle.rowStart(i);
            double solved = direction[i] / entries[row + i];
            direction[i] = solved;
            for (int j = 0; j < i; j++) {
                direction[j] -= entries[row + j] * solved;
            }
        }
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        Arrays.fill(product, 0);
        for (int i = 0; i < vector.length; i++) {
            int row = Triangle.rowStart(i);
            for (int j = 0; j <= i; j++) {
                product[j] += entries[row + j] * vector[i];
            }
        }
        for (int i = vector.length - 1; i >= 0; i--) {
            int row = Triangle.rowStart(i);
            double sum = 0;
            for (int j = 0; j <= i; j++) {
                sum += entries[row + j] * product[j];
            }
            product[i] = sum;
        }
    }

    @Override
    public double @Nullable [] diagonal() {
        return null;
    }

    @Override
    public double[] squares() {
        double[] squares = new double[Triangle.rows(entries)];
        for (int i = 0; i < squares.length; i++) {
            double[] row = Arrays.copyOfRange(entries, Triangle.rowStart(i), Triangle.rowStart(i + 1));
            squares[i] = Vectors.dot(row, row);
        }
        return squares;
    }

    @Override
    public NewtonGeometry widened(int size, double epsilon) {
        return new NewtonGeometry(Triangle.widened(entries, size, Math.sqrt(epsilon)));
    }

    @Override
    public int tag() {
        return NEWTON;
    }
}
