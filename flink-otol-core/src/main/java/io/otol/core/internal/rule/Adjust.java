package io.otol.core.internal.rule;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The paper's Adjust and Performance. */
final class Adjust {
    private Adjust() {}

    /**
     * Reflects the candidate through the experts' midpoint if it lies nearer the previous expert than the new one.
     *
     * @param norm null for the Euclidean norm
     * @return whether it did
     */
    static boolean reflect(
            double[] candidate, double[] previousExpert, double[] expert, @Nullable Norm norm, Round round) {
        if (!(performance(candidate, previousExpert, expert, norm, round) < 0)) {
            return false;
        }
        for (int i = 0; i < candidate.length; i++) {
            candidate[i] = expert[i] + previousExpert[i] - candidate[i];
        }
        return true;
    }

    /** ⟨candidate − midpoint, expert − previous expert⟩ in the norm's inner product. */
    private static double performance(
            double[] candidate, double[] previousExpert, double[] expert, @Nullable Norm norm, Round round) {
        double[] move = round.scratch(Round.Scratch.WORK, candidate.length);
        Vectors.combine(1, expert, -1, previousExpert, move);
        if (norm != null) {
            double[] product = round.scratch(Round.Scratch.PRODUCT, candidate.length);
            norm.multiply(move, product);
            move = product;
        }
        double sum = 0;
        for (int i = 0; i < candidate.length; i++) {
            sum += (candidate[i] - (expert[i] + previousExpert[i]) / 2) * move[i];
        }
        return sum;
    }
}
