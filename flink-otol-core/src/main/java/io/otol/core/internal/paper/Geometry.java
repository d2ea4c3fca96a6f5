package io.otol.core.internal.paper;

import io.otol.core.internal.stage.Buffer;
import io.otol.core.part.Norm;

/** The matrix H of ONS or AdaGrad, which grows with the gradients. */
interface Geometry {
    int NONE = 0;
    int NEWTON = 1;
    int FULL_ADAGRAD = 2;
    int DIAGONAL_NEWTON = 3;
    int DIAGONAL_ADAGRAD = 4;

    /** H in one round. */
    interface Metric extends Norm {
        /** Writes H⁻¹·gradient. */
        void solve(double[] gradient, double[] direction);
    }

    /** A diagonal H. */
    final class Diagonal implements Metric {
        final Buffer entries = new Buffer();

        @Override
        public void solve(double[] gradient, double[] direction) {
            double[] diagonal = diagonal();
            for (int i = 0; i < direction.length; i++) {
                direction[i] = gradient[i] / diagonal[i];
            }
        }

        @Override
        public void multiply(double[] vector, double[] product) {
            double[] diagonal = diagonal();
            for (int i = 0; i < product.length; i++) {
                product[i] = diagonal[i] * vector[i];
            }
        }

        @Override
        public double[] diagonal() {
            return entries.last();
        }
    }

    final class Scratch {
        final Buffer cosines = new Buffer();
        final Buffer sines = new Buffer();
        final Diagonal diagonal = new Diagonal();
    }

    /** Takes in a gradient, and returns H, which holds until the room is used again. */
    Metric absorb(double[] gradient, Scratch scratch);

    /** The diagonal of εI + Σ gradient·gradientᵀ. */
    double[] squares();

    /** The eigenvalues of the same matrix, as far as they are kept. */
    default double[] eigenvalues() {
        return squares();
    }

    Geometry widened(int size, double epsilon);

    int tag();

    double[] entries();
}
