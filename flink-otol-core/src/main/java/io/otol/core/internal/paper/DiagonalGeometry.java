package io.otol.core.internal.paper;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/** The diagonal of ONS's or AdaGrad's matrix: O(d) in time and state. */
record DiagonalGeometry(double[] squares, boolean newton) implements Geometry {

    @Override
    public Metric absorb(double[] gradient, Scratch scratch) {
        for (int i = 0; i < squares.length; i++) {
            squares[i] += gradient[i] * gradient[i];
        }
        double[] diagonal = scratch.diagonal.entries.ofLength(squares.length);
        if (newton) {
            Vectors.copy(squares, diagonal);
        } else {
            for (int i = 0; i < squares.length; i++) {
                diagonal[i] = Math.sqrt(squares[i]);
            }
        }
        return scratch.diagonal;
    }

    @Override
    public Geometry widened(int size, double epsilon) {
        double[] wider = Arrays.copyOf(squares, size);
        Arrays.fill(wider, squares.length, size, epsilon);
        return new DiagonalGeometry(wider, newton);
    }

    @Override
    public int tag() {
        return newton ? DIAGONAL_NEWTON : DIAGONAL_ADAGRAD;
    }

    @Override
    public double[] entries() {
        return squares;
    }
}
