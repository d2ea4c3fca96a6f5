package io.otol.core.part;

/** Half the Poisson deviance of the rate exp(score). */
record PoissonLoss() implements Loss {
    /** Past this score the rate grows linearly, so that nothing overflows. */
    private static final double LARGEST_EXPONENT = 69;

    @Override
    public String name() {
        return "poisson";
    }

    @Override
    public double value(double score, double label) {
        double rate = toPrediction(score) * (1 + Math.max(0, score - LARGEST_EXPONENT));
        return label == 0 ? rate : Math.max(0, rate - label + label * (Math.log(label) - score));
    }

    @Override
    public double slope(double score, double label) {
        return toPrediction(score) - label;
    }

    @Override
    public double bestScore(double label) {
        return Math.log(label);
    }

    @Override
    public double curvature(double score, double label) {
        return Math.max(1, Math.max(toPrediction(score), label));
    }

    @Override
    public double toPrediction(double score) {
        return Math.exp(Math.min(score, LARGEST_EXPONENT));
    }

    @Override
    public double toScore(double prediction) {
        return Math.log(Math.max(prediction, 1e-12));
    }

    @Override
    public void checkLabel(double label) {
        if (label < 0) {
            throw new RefusedException("Poisson loss needs a label of 0 or more, not " + label);
        }
    }
}
