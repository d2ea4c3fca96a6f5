package io.otol.core.internal.paper;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The matrix H of ONS or AdaGrad, which grows with the gradients. */
sealed interface Geometry permits NewtonGeometry, FullAdaGradGeometry, DiagonalGeometry {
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

    final class Scratch {
        final Buffer cosines = new Buffer();
        final Buffer sines = new Buffer();
        final DiagonalGeometry.Diagonal diagonal = new DiagonalGeometry.Diagonal();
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

    /** Takes the gradient into the learner's matrix, writes w − η·H⁻¹·gradient, and returns H. */
    static Norm step(Tempered learner, RoundLoss round, StepSize pace, double[] gradient, double[] next) {
        double step = pace.at(round);
        Metric metric = requireNonNull(learner.geometry).absorb(gradient, round.matrixScratch);
        metric.solve(gradient, next);
        Vectors.combine(1, learner.weights, -step, next, next);
        return metric;
    }

    static void write(@Nullable Geometry geometry, StateWriter out) {
        out.count(geometry == null ? NONE : geometry.tag());
        if (geometry != null) {
            out.numbers(geometry.entries());
        }
    }

    static @Nullable Geometry read(StateReader in) {
        int tag = (int) in.count();
        return switch (tag) {
            case NONE -> null;
            case NEWTON -> new NewtonGeometry(in.numbers());
            case FULL_ADAGRAD -> new FullAdaGradGeometry(in.numbers());
            case DIAGONAL_NEWTON, DIAGONAL_ADAGRAD -> new DiagonalGeometry(in.numbers(), tag == DIAGONAL_NEWTON);
            default -> throw StateReader.damaged("it has an unknown matrix");
        };
    }
}
