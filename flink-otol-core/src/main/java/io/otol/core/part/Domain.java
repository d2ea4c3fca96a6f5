package io.otol.core.part;

import java.io.Serializable;
import java.util.Arrays;

/** A closed convex set that the weights stay in. See {@link Domains} for the built-in ones. */
public interface Domain extends Serializable {
    /** Moves the point to the nearest one of the set, in the Euclidean norm. */
    void project(double[] point);

    /** The largest ⟨w, direction⟩ over the set; infinite if there is none. D-Regret is exact by way of it. */
    double support(double[] direction);

    /** The largest distance between two points of the set. */
    double diameter(int dimension);

    /** Moves the point to the nearest one of the set in the given norm. By default this iterates to convergence. */
    default void project(double[] point, Norm norm) {
        if (!contains(point)) {
            NormProjection.iterate(this::project, point, norm);
        }
    }

    /** Whether projecting would leave the point as it is. */
    default boolean contains(double[] point) {
        double[] projected = point.clone();
        project(projected);
        return Arrays.equals(projected, point);
    }

    /** The radius if the set is a centred ball (infinite for all of space), else NaN. Balls get faster updates. */
    default double ballRadius() {
        return Double.NaN;
    }
}
