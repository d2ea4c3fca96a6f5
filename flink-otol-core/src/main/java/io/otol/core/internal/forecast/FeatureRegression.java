package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What features do to a label, by ridge regression of what trend and seasons leave of the one on what they leave of the
 * others (Frisch and Waugh). The effects multiply or add, whichever fits better.
 */
final class FeatureRegression {
    /** The penalty, as a share of each feature's own squares: it keeps features that move together from cancelling. */
    private static final double RIDGE = 0.003;

    /** A weight counts once its square is so many times its variance. */
    private static final double SIGNIFICANCE = 3;

    /** A feature that trend and seasons explain but for this share of its variance cannot be told from them. */
    private static final double LEAST_NEWS = 0.02;

    /** Effects add only if that leaves less than this share of the error: where both fit, sales multiply. */
    private static final double CLEARLY_BETTER = 0.98;

    /** The trend is this smooth, in steps, so that it does not follow a promotion of a few weeks. */
    private static final int WINDOW = 57;

    private static final int SWEEPS = 30;

    private static final double LEAST_TELLING = 0.3;

    private final List<Regressor> regressors = new ArrayList<>();
    private double[] weights = {};
    private Form form = Form.ADDS;

    /** The mean label, which turns a weight into a share. */
    private final double level;

    private enum Form {
        ADDS,
        MULTIPLIES,
        /** Fitted as adding, since zeros have no logarithm, and applied as multiplying, so that they stay zeros. */
        SCALES
    }

    /** The news is what trend and seasons leave of it, and 0 where there is no label. */
    private record Regressor(int column, double mean, double low, double high, double[] news) {}

    /** A column that is null is left out. */
    FeatureRegression(double[] labels, List<double @Nullable []> columns, int[] periods) {
        level = Samples.mean(labels);
        for (int column = 0; column < columns.size(); column++) {
            double[] values = columns.get(column);
            if (values != null) {
                offer(
                        column,
                        Samples.of(labels.length, t -> Double.isNaN(labels[t]) ? Double.NaN : values[t]),
                        periods);
            }
        }
        if (regressors.isEmpty()) {
            return;
        }
        List<Link> links = Link.suiting(labels);
        double least = Double.POSITIVE_INFINITY;
        for (Link link : links) {
            double[] rest = news(link.of(labels), periods);
            double[] fitted = fit(rest, Samples.count(labels));
            double error = link.error(labels, rest) * (link.multiplies() ? CLEARLY_BETTER : 1);
            if (error < least) {
                least = error;
                weights = fitted;
                form = link.multiplies() ? Form.MULTIPLIES : Form.ADDS;
            }
        }
        if (links.size() == 1 && level > 0 && Samples.count(labels, label -> label < 0) == 0) {
            form = Form.SCALES;
        }
    }

    private void offer(int column, double[] values, int[] periods) {
        double mean = Samples.mean(values);
        double[] centred = Samples.of(values.length, t -> Double.isNaN(values[t]) ? 0 : values[t] - mean);
        double low = mean + Arrays.stream(centred).min().orElse(0);
        double high = mean + Arrays.stream(centred).max().orElse(0);
        if ((float) low < (float) high) {
            double[] news = news(values, periods);
            if (Vectors.dot(news, news) > LEAST_NEWS * Vectors.dot(centred, centred)) {
                regressors.add(new Regressor(column, mean, low, high, news));
            }
        }
    }

    private static double[] news(double[] values, int[] periods) {
        double[] rest = new Decomposition(values, periods, Decomposition.Fit.LINEAR, WINDOW).residuals();
        return Samples.of(rest.length, t -> Double.isNaN(rest[t]) ? 0 : rest[t]);
    }

    /** By coordinate descent, with Breiman's garrote on each weight. It leaves the residuals in the rest. */
    private double[] fit(double[] rest, int count) {
        double[] fitted = new double[regressors.size()];
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            double noise = Vectors.dot(rest, rest) / Math.max(1, count - fitted.length);
            for (int i = 0; i < fitted.length; i++) {
                double[] news = regressors.get(i).news;
                double squares = Vectors.dot(news, news);
                double free = (fitted[i] + Vectors.dot(news, rest) / squares) / (1 + RIDGE);
                double doubt = SIGNIFICANCE * noise / squares;
                double weight = Samples.garrote(free, doubt);
                Vectors.add(fitted[i] - weight, news, rest);
                fitted[i] = weight;
            }
        }
        return fitted;
    }

    boolean isIdle() {
        return Arrays.stream(weights).allMatch(weight -> weight == 0);
    }

    /** Of features by column. One that is missing has no effect, and one far outside its past range counts as nearer. */
    double effect(IntToDoubleFunction features) {
        double effect = 0;
        for (int i = 0; i < weights.length; i++) {
            Regressor known = regressors.get(i);
            double value = features.applyAsDouble(known.column);
            double margin = (known.high - known.low) / 2;
            effect += Double.isNaN(value)
                    ? 0
                    : weights[i] * (Vectors.clamp(value, known.low - margin, known.high + margin) - known.mean);
        }
        return effect;
    }

    /** NaN if the effect is so strong that the label says little of the level. */
    double remove(double label, double effect) {
        return form == Form.ADDS
                ? label - effect
                : factor(effect) < LEAST_TELLING ? Double.NaN : label / factor(effect);
    }

    double apply(double label, double effect) {
        return form == Form.ADDS ? label + effect : label * factor(effect);
    }

    private double factor(double effect) {
        return form == Form.MULTIPLIES ? Math.exp(effect) : Math.max(0, 1 + effect / level);
    }
}
