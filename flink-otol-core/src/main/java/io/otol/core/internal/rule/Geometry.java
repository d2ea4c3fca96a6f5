package io.otol.core.internal.rule;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The matrix H of ONS or AdaGrad, which grows with the gradients. */
sealed interface Geometry extends Norm permits NewtonGeometry, FullAdaGradGeometry, DiagonalGeometry {
    int NONE = 0;
    int NEWTON = 1;
    int FULL_ADAGRAD = 2;
    int DIAGONAL_NEWTON = 3;
    int DIAGONAL_ADAGRAD = 4;

    void absorb(double[] gradient, Round round);

    /** Writes H⁻¹·gradient. */
    void solve(double[] gradient, double[] direction);

    /** Ends a round: drops what was derived for it. */
    default void rest() {}

    /** The diagonal of εI + Σ gradient·gradientᵀ. */
    double[] squares();

    /** The eigenvalues of the same matrix, as far as they are kept. */
    default double[] eigenvalues() {
        return squares();
    }

    Geometry widened(int size, double epsilon);

    int tag();

    double[] entries();

    static @Nullable Geometry widen(@Nullable Geometry geometry, Recipe recipe, int size) {
        boolean newton = recipe.stepKind() == Recipe.StepKind.NEWTON;
        if (!newton && recipe.stepKind() != Recipe.StepKind.ADAGRAD) {
            return null;
        }
        Geometry narrow = geometry;
        if (narrow == null) {
            narrow = newton ? new NewtonGeometry(new double[0]) : new FullAdaGradGeometry(new double[0]);
        }
        if (size > recipe.widestFullMatrix()) {
            narrow = new DiagonalGeometry(narrow.squares(), newton);
        }
        return narrow.widened(size, recipe.epsilon().applyAsDouble(size));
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
            default -> throw new IllegalArgumentException("the state is damaged: it has an unknown matrix");
        };
    }
}
