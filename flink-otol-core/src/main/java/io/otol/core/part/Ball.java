package io.otol.core.part;

import io.otol.core.internal.math.Vectors;

/** The centred Euclidean ball; all of space when the radius is infinite. */
record Ball(double ballRadius) implements Domain {
    @Override
    public void project(double[] point) {
        if (!contains(point)) {
            Vectors.scale(ballRadius / Vectors.norm(point), point);
        }
    }

    @Override
    public void project(double[] point, Norm norm) {
        if (!contains(point)) {
            NormProjection.ontoBall(point, norm, ballRadius);
            project(point);
        }
    }

    @Override
    public boolean contains(double[] point) {
        return Double.isInfinite(ballRadius) || Vectors.dot(point, point) <= ballRadius * ballRadius;
    }

    @Override
    public double support(double[] direction) {
        double length = Vectors.norm(direction);
        return length == 0 ? 0 : ballRadius * length;
    }

    @Override
    public double diameter(int dimension) {
        return 2 * ballRadius;
    }

    @Override
    public String toString() {
        return Double.isInfinite(ballRadius) ? "unbounded" : "ball:" + ballRadius;
    }
}
