package io.otol.core.part;

import io.otol.core.internal.math.Vectors;

/** Every weight between the same two limits. */
record Box(double low, double high) implements Domain {
    @Override
    public void project(double[] point) {
        for (int i = 0; i < point.length; i++) {
            point[i] = Vectors.clamp(point[i], low, high);
        }
    }

    @Override
    public void project(double[] point, Norm norm) {
        if (norm.diagonal() != null) {
            project(point);
        } else if (!contains(point)) {
            double[] start = point.clone();
            project(start);
            new ActiveSet(NormProjection.matrix(norm, point.length), low, high, false).project(point, start);
        }
    }

    @Override
    public boolean contains(double[] point) {
        for (double value : point) {
            if (value < low || value > high) {
                return false;
            }
        }
        return true;
    }

    @Override
    public double support(double[] direction) {
        double sum = 0;
        for (double value : direction) {
            sum += value * (value > 0 ? high : low);
        }
        return sum;
    }

    @Override
    public double diameter(int dimension) {
        return (high - low) * Math.sqrt(dimension);
    }

    @Override
    public String toString() {
        return "box:" + low + ":" + high;
    }
}
