package io.otol.core.internal.math;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** The eigenvalues of a symmetric matrix, and its eigenvectors as rows. */
public record Spectrum(double[] values, double[][] vectors) {
    public static Spectrum of(DMatrixRMaj symmetric) {
        int size = symmetric.numRows;
        EigenDecomposition_F64<DMatrixRMaj> decomposition = DecompositionFactory_DDRM.eig(size, true, true);
        if (!decomposition.decompose(symmetric.copy())) {
            throw new ArithmeticException("the matrix has no eigendecomposition");
        }
        double[] values = new double[size];
        double[][] vectors = new double[size][];
        for (int i = 0; i < size; i++) {
            values[i] = decomposition.getEigenvalue(i).real;
            vectors[i] = requireNonNull(decomposition.getEigenVector(i)).data;
        }
        return new Spectrum(values, vectors);
    }

    /** Writes the matrix with these eigenvectors and the given eigenvalues, times the vector, to product. */
    public void multiply(double[] eigenvalues, double[] vector, double[] product) {
        Arrays.fill(product, 0);
        for (int i = 0; i < eigenvalues.length; i++) {
            Vectors.add(eigenvalues[i] * Vectors.dot(vectors[i], vector), vectors[i], product);
        }
    }
}
