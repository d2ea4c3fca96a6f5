package io.otol.core.internal.paper;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domain;
import org.jspecify.annotations.Nullable;

/** What one key's learner by any of the paper's algorithms carries from round to round. */
class Iterates {
    double[] weights;

    /** The previous round's expert; empty if the method has none. */
    double[] expert;

    final ExpertPath path = new ExpertPath();

    @Nullable
    Geometry geometry;

    /** The recent mean square of the gradient's spread, for the entropic step. */
    double squaredSpread;

    Iterates(double[] weights, double[] expert, @Nullable Geometry geometry) {
        this.weights = weights;
        this.expert = expert;
        this.geometry = geometry;
    }

    /** The predictor, the expert and the matrix. */
    final void transferPoints(StateStream state, Domain domain) {
        weights = state.isReading ? confine(state.numbers(weights), domain) : state.numbers(weights);
        expert = state.isReading ? confine(state.numbers(expert), domain) : state.numbers(expert);
        int tag = state.size(geometry == null ? Geometry.NONE : geometry.tag());
        if (tag != Geometry.NONE) {
            double[] entries = state.numbers(geometry == null ? new double[0] : geometry.entries());
            geometry = switch (tag) {
                case Geometry.NEWTON -> new NewtonGeometry(entries);
                case Geometry.FULL_ADAGRAD -> new FullAdaGradGeometry(entries);
                case Geometry.DIAGONAL_NEWTON, Geometry.DIAGONAL_ADAGRAD ->
                    new DiagonalGeometry(entries, tag == Geometry.DIAGONAL_NEWTON);
                default -> throw StateStream.damaged("it has an unknown matrix");
            };
        }
    }

    void setSquaredSpread(double value) {
        squaredSpread = value;
    }

    /** The domain may have shrunk since the state was written. A point that only rounding put outside keeps its bits. */
    private static double[] confine(double[] point, Domain domain) {
        if (point.length == 0 || Double.isInfinite(domain.ballRadius())) {
            return point;
        }
        double[] projected = point.clone();
        domain.project(projected);
        return Vectors.squaredDistance(point, projected) > 1e-14 * Vectors.dot(point, point) ? projected : point;
    }
}
