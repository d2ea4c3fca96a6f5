package io.otol.core.internal.paper;

import io.otol.core.internal.codec.StateReader;
import org.jspecify.annotations.Nullable;

/** What one key's learner by any of the paper's algorithms carries from round to round. */
class Iterates {
    final double[] weights;

    /** The previous round's expert; empty if the method has none. */
    final double[] expert;

    final ExpertPath path = new ExpertPath();
    final @Nullable Geometry geometry;

    /** The recent mean square of the gradient's spread, for the entropic step. */
    private double squaredSpread;

    Iterates(double[] weights, double[] expert, @Nullable Geometry geometry) {
        this.weights = weights;
        this.expert = expert;
        this.geometry = geometry;
    }

    double squaredSpread() {
        return squaredSpread;
    }

    void setSquaredSpread(double value) {
        squaredSpread = value;
    }

    static @Nullable Geometry readGeometry(StateReader in) {
        int tag = (int) in.count();
        return switch (tag) {
            case Geometry.NONE -> null;
            case Geometry.NEWTON -> new NewtonGeometry(in.numbers());
            case Geometry.FULL_ADAGRAD -> new FullAdaGradGeometry(in.numbers());
            case Geometry.DIAGONAL_NEWTON, Geometry.DIAGONAL_ADAGRAD ->
                new DiagonalGeometry(in.numbers(), tag == Geometry.DIAGONAL_NEWTON);
            default -> throw StateReader.damaged("it has an unknown matrix");
        };
    }
}
