package io.otol.core.part;

import org.jspecify.annotations.Nullable;

/** Weights that are not negative and sum to 1. */
record Simplex() implements Domain {
    @Override
    public void project(double[] point) {
        // Shifting the largest entry to 0 keeps the 1 from being rounded away beside huge entries.
        double largest = support(point);
        for (int i = 0; i < point.length; i++) {
            point[i] -= largest;
        }
        lowerUntilSumIsOne(point, null);
    }

    @Override
    public void project(double[] point, Norm norm) {
        double[] diagonal = norm.diagonal();
        if (diagonal != null) {
            lowerUntilSumIsOne(point, diagonal);
        } else {
            double[] start = point.clone();
            project(start);
            new ActiveSet(NormProjection.matrix(norm, point.length), 0, Double.POSITIVE_INFINITY, true)
                    .project(point, start);
        }
        if (!contains(point)) {
            project(point);
        }
    }

    /** Michelot's method: the answer is max(0, pᵢ − level/hᵢ), and the level only rises as entries drop out. */
    private static void lowerUntilSumIsOne(double[] point, double @Nullable [] diagonal) {
        double level = Double.NEGATIVE_INFINITY;
        while (true) {
            double sum = 0;
            double give = 0;
            for (int i = 0; i < point.length; i++) {
                double stiffness = diagonal == null ? 1 : diagonal[i];
                if (point[i] * stiffness > level) {
                    sum += point[i];
                    give += 1 / stiffness;
                }
            }
            double next = (sum - 1) / give;
            if (!(next > level)) {
                break;
            }
            level = next;
        }
        for (int i = 0; i < point.length; i++) {
            point[i] = Math.max(0, point[i] - level / (diagonal == null ? 1 : diagonal[i]));
        }
    }

    @Override
    public boolean contains(double[] point) {
        double sum = 0;
        for (double value : point) {
            if (value < 0) {
                return false;
            }
            sum += value;
        }
        return Math.abs(sum - 1) <= 1e-12;
    }

    @Override
    public double support(double[] direction) {
        double largest = direction.length == 0 ? 0 : direction[0];
        for (double value : direction) {
            largest = Math.max(largest, value);
        }
        return largest;
    }

    @Override
    public double diameter(int dimension) {
        return Math.sqrt(2);
    }

    @Override
    public String toString() {
        return "simplex";
    }
}
