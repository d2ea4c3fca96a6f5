package io.otol.core.part;

import io.otol.core.internal.math.Vectors;

/** The regression losses that depend on label − score alone. */
sealed interface ResidualLoss extends Loss {
    @Override
    default boolean dependsOnResidualOnly() {
        return true;
    }

    final class Squared implements ResidualLoss {
        static final Squared INSTANCE = new Squared();
        private static final long serialVersionUID = 1L;

        @Override
        public String name() {
            return "squared";
        }

        @Override
        public double value(double score, double label) {
            return (label - score) * (label - score);
        }

        @Override
        public double slope(double score, double label) {
            return 2 * (score - label);
        }

        /** Shortcuts recognise this loss by identity. */
        private Object readResolve() {
            return INSTANCE;
        }
    }

    record Absolute() implements ResidualLoss {
        @Override
        public String name() {
            return "absolute";
        }

        @Override
        public double value(double score, double label) {
            return Math.abs(label - score);
        }

        @Override
        public double slope(double score, double label) {
            return Math.signum(score - label);
        }
    }

    record Huber(double delta) implements ResidualLoss {
        @Override
        public String name() {
            return "huber:" + delta;
        }

        @Override
        public double value(double score, double label) {
            double distance = Math.abs(label - score);
            return distance <= delta ? distance * distance / 2 : delta * (distance - delta / 2);
        }

        @Override
        public double slope(double score, double label) {
            return Vectors.clamp(score - label, -delta, delta);
        }

        @Override
        public double curvature(double score, double label) {
            return Math.min(1, 2 * delta);
        }
    }

    record Quantile(double level) implements ResidualLoss {
        @Override
        public String name() {
            return "quantile:" + level;
        }

        @Override
        public double value(double score, double label) {
            return label > score ? level * (label - score) : (1 - level) * (score - label);
        }

        @Override
        public double slope(double score, double label) {
            return label > score ? -level : label < score ? 1 - level : 0;
        }

        @Override
        public double curvature(double score, double label) {
            return 1;
        }
    }

    record Cauchy(double scale) implements ResidualLoss {
        @Override
        public String name() {
            return "cauchy:" + scale;
        }

        @Override
        public boolean isConvex() {
            return false;
        }

        @Override
        public double value(double score, double label) {
            double residual = (label - score) / scale;
            return Math.log1p(residual * residual);
        }

        @Override
        public double slope(double score, double label) {
            double error = score - label;
            return 2 * error / (scale * scale + error * error);
        }

        @Override
        public double curvature(double score, double label) {
            return 2 / (scale * scale);
        }
    }
}
