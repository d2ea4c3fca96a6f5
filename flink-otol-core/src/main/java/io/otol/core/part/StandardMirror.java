package io.otol.core.part;

import io.otol.core.internal.math.Vectors;
import java.util.Locale;

/** The built-in mirror maps. */
enum StandardMirror implements MirrorMap {
    EUCLIDEAN {
        @Override
        public void step(double[] weights, double[] gradient, double step, Domain domain, double[] next) {
            Vectors.combine(1, weights, -step, gradient, next);
            domain.project(next);
        }

        @Override
        public double range(Domain domain, int dimension) {
            double[] nearest = new double[dimension];
            domain.project(nearest);
            double reach = Double.isNaN(domain.ballRadius())
                    ? Vectors.norm(nearest) + domain.diameter(dimension)
                    : domain.ballRadius();
            return reach * reach / 2;
        }

        @Override
        public double gradientNorm(double[] weights) {
            return Vectors.norm(weights);
        }
    },
    ENTROPIC {
        /** A weight of exactly 0 could never come back. */
        private static final double LEAST_WEIGHT = 1e-300;

        @Override
        public void step(double[] weights, double[] gradient, double step, Domain domain, double[] next) {
            double least = Double.POSITIVE_INFINITY;
            for (double slope : gradient) {
                least = Math.min(least, slope);
            }
            double sum = 0;
            for (int i = 0; i < next.length; i++) {
                next[i] = Math.max(weights[i], LEAST_WEIGHT) * Math.exp(-step * (gradient[i] - least));
                sum += next[i];
            }
            Vectors.scale(1 / sum, next);
        }

        @Override
        public double range(Domain domain, int dimension) {
            return Math.log(Math.max(2, dimension));
        }

        @Override
        public double gradientNorm(double[] weights) {
            double sum = 0;
            for (double weight : weights) {
                double slope = 1 + Math.log(Math.max(weight, LEAST_WEIGHT));
                sum += slope * slope;
            }
            return Math.sqrt(sum);
        }
    };

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
