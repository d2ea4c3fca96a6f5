package io.otol.core.internal.paper;

import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The paper's Adjust and Performance. */
final class Adjust {
    private final Buffer moves = new Buffer();
    private final Buffer products = new Buffer();

    /**
     * Reflects the candidate through the experts' midpoint if it lies nearer the previous expert than the new one.
     *
     * @param norm null for the Euclidean norm
     * @return whether it did
     */
    boolean reflect(double[] candidate, double[] previousExpert, double[] expert, @Nullable Norm norm) {
        if (!(performance(candidate, previousExpert, expert, norm) < 0)) {
            return false;
        }
        for (int i = 0; i < candidate.length; i++) {
            candidate[i] = expert[i] + previousExpert[i] - candidate[i];
        }
        return true;
    }

    /** ⟨candidate − midpoint, expert − previous expert⟩ in the norm's inner product. */
    private double performance(double[] candidate, double[] previousExpert, double[] expert, @Nullable Norm norm) {
        double[] move = moves.ofLength(candidate.length);
        Vectors.combine(1, expert, -1, previousExpert, move);
        if (norm != null) {
            double[] product = products.ofLength(candidate.length);
            norm.multiply(move, product);
            move = product;
        }
        double sum = 0;
        for (int i = 0; i < candidate.length; i++) {
            sum += (candidate[i] - (expert[i] + previousExpert[i]) / 2) * move[i];
        }
        return sum;
    }

    /**
     * The Euclidean performance on scalars, where candidate − midpoint is alongW·w + alongX·x + δ/2, and the other
     * arguments are the dot products of the expert's move with w, x and δ.
     */
    static double performance(double alongW, double alongX, double moveDotW, double moveDotX, double moveDotDelta) {
        return alongW * moveDotW + alongX * moveDotX + moveDotDelta / 2;
    }
}
