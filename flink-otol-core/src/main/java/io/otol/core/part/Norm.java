package io.otol.core.part;

import org.jspecify.annotations.Nullable;

/** The norm ‖v‖² = vᵀHv of a positive definite matrix H. */
public interface Norm {
    /** Writes H·vector to product. */
    void multiply(double[] vector, double[] product);

    /** The diagonal of H if that is all there is, else null. Do not change it. */
    double @Nullable [] diagonal();
}
