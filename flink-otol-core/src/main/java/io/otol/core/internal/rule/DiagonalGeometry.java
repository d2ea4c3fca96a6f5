package io.otol.core.internal.rule;

import java.util.Arrays;

/** The diagonal of ONS's or AdaGrad's matrix: O(d) in time and state. */
final class DiagonalGeometry implements Geometry {
    private final double[] squares;
    private final boolean newton;

    /** H's diagonal. AdaGrad's lives in the round's scratch. */
    private double[] diagonal;

    DiagonalGeometry(double[] squares, boolean newton) {
        this.squares = squares;
        this.newton = newton;
        diagonal = squares;
    }

    @Override
    public void absorb(double[] gradient, Round round) {
        for (int i = 0; i < squares.length; i++) {
            squares[i] += gradient[i] * gradient[i];
        }
        if (!newton) {
            diagonal = round.scratch(Round.Scratch.INNER_POINT, squares.length);
            for (int i = 0; i < squares.length; i++) {
                diagonal[i] = Math.sqrt(squares[i]);
            }
        }
    }

    @Override
    public void solve(double[] gradient, double[] direction) {
        for (int i = 0; i < direction.length; i++) {
            direction[i] = gradient[i] / diagonal[i];
        }
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        for (int i = 0; i < product.length; i++) {
            product[i] = diagonal[i] * vector[i];
        }
    }

    @Override
    public void rest() {
        diagonal = squares;
    }

    @Override
    public double[] diagonal() {
        return diagonal;
    }

    @Override
    public double[] squares() {
        return squares;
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
