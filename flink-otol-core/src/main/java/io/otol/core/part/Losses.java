package io.otol.core.part;

/** The built-in losses. Below, p is the score, y the label and r = y − p. */
public final class Losses {
    private Losses() {}

    /** r². */
    public static Loss squared() {
        return ResidualLoss.Squared.INSTANCE;
    }

    /** |r|. */
    public static Loss absolute() {
        return new ResidualLoss.Absolute();
    }

    /** r²/2 while |r| ≤ delta, and linear beyond. */
    public static Loss huber(double delta) {
        return new ResidualLoss.Huber(Parsing.positive("the Huber threshold", delta));
    }

    /** The pinball loss, whose best prediction is the given quantile of y. */
    public static Loss quantile(double level) {
        if (!(level > 0 && level < 1)) {
            throw new IllegalArgumentException("the quantile must be between 0 and 1, not " + level);
        }
        return new ResidualLoss.Quantile(level);
    }

    /** log(1 + (r/scale)²): not convex, and hardly moved by outliers. */
    public static Loss cauchy(double scale) {
        return new ResidualLoss.Cauchy(Parsing.positive("the Cauchy scale", scale));
    }

    /** Half the Poisson deviance, for counts. The score is the logarithm of the predicted count. */
    public static Loss poisson() {
        return new PoissonLoss();
    }

    /** log(1 + exp(−yp)). */
    public static Loss logistic() {
        return new MarginLoss.Logistic();
    }

    /** max(0, 1 − yp), with slope 0 at the kink. */
    public static Loss hinge() {
        return new MarginLoss.Hinge();
    }

    /** 1/(1 + exp(yp)): not convex, and bounded, so a wrong label costs little. */
    public static Loss sigmoid() {
        return new MarginLoss.Sigmoid();
    }

    /** Reads a name such as {@code squared}, {@code huber:2} or {@code quantile:0.9}. */
    public static Loss parse(String text) {
        return switch (Parsing.form(text)) {
            case "squared" -> squared();
            case "absolute" -> absolute();
            case "huber", "huber:" -> huber(Parsing.argument(text, 1));
            case "quantile", "quantile:" -> quantile(Parsing.argument(text, 0.5));
            case "cauchy", "cauchy:" -> cauchy(Parsing.argument(text, 1));
            case "poisson" -> poisson();
            case "logistic" -> logistic();
            case "hinge" -> hinge();
            case "sigmoid" -> sigmoid();
            default ->
                throw Parsing.unknown(
                        text,
                        "squared, absolute, huber[:DELTA], quantile[:LEVEL], poisson, cauchy[:SCALE], logistic, hinge, sigmoid");
        };
    }
}
