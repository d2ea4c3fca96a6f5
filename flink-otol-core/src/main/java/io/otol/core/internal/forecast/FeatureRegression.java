package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What features do to a label, by ridge regression of what trend and seasons leave of the one on what they leave of the
 * others (Frisch and Waugh). The effects multiply or add, whichever fits better.
 */
final class FeatureRegression {
    /** The penalty, as a share of each feature's own squares: it keeps features that move together from cancelling. */
    private static final double RIDGE = 0.01;

    /** A weight counts half where its square is so many times its variance. None counts for nothing, so a plan always has a say. */
    private static final double SIGNIFICANCE = 4;

    /** A feature that trend and seasons explain but for this share of its variance cannot be told from them. */
    private static final double LEAST_NEWS = 0.005;

    /** Effects add only if that leaves less than this share of the error: where both fit, sales multiply. */
    private static final double CLEARLY_BETTER = 0.98;

    /** The trend is this smooth, in steps, so that it does not follow a promotion of a few weeks. */
    private static final int WINDOW = 57;

    private static final int SWEEPS = 30;

    /** A number may bend at one of so many of its quantiles, if it has at least so many values. */
    private static final int KNOTS = 11;

    /** A bend counts once it explains so many times the noise, since the best of several is taken. */
    private static final double BEND_SIGNIFICANCE = 12;

    private final double[] labels;
    private final int[] periods;
    private final int count;

    /**
     * @param values of the feature; NaN where there is no label
     * @param news what trend and seasons leave of the term, and 0 where there is no label
     */
    private record Regressor(Effects.Term term, double[] values, double[] news) {}

    private FeatureRegression(double[] labels, int[] periods) {
        this.labels = labels;
        this.periods = periods;
        count = Samples.count(labels);
    }

    /** A column that is null is left out. */
    static Effects fit(double[] labels, List<double @Nullable []> columns, int[] periods) {
        FeatureRegression regression = new FeatureRegression(labels, periods);
        List<Regressor> straight = new ArrayList<>();
        for (int column = 0; column < columns.size(); column++) {
            double[] values = columns.get(column);
            if (values != null) {
                regression.offer(
                        column,
                        Samples.of(labels.length, t -> Double.isNaN(labels[t]) ? Double.NaN : values[t]),
                        Double.NaN,
                        straight);
            }
        }
        return straight.isEmpty() ? Effects.NONE : regression.onBestLink(straight);
    }

    private Effects onBestLink(List<Regressor> straight) {
        double level = Samples.mean(labels);
        List<Link> links = Link.suiting(labels);
        boolean scales = links.size() == 1 && level > 0 && Samples.count(labels, label -> label < 0) == 0;
        Effects best = Effects.NONE;
        double least = Double.POSITIVE_INFINITY;
        for (Link link : links) {
            double[] rest = news(link.of(labels));
            List<Regressor> all = new ArrayList<>(straight);
            double[] weights = new double[2 * straight.size()];
            descend(all, weights, rest);
            straight.forEach(regressor -> offerBend(regressor, rest, all));
            if (all.size() > straight.size()) {
                descend(all, weights, rest);
            }
            double error = link.error(labels, rest) * (link.multiplies() ? CLEARLY_BETTER : 1);
            if (error < least) {
                least = error;
                best = new Effects(
                        IntStream.range(0, all.size())
                                .mapToObj(i -> all.get(i)
                                        .term
                                        .weighing(
                                                weights[i],
                                                Vectors.dot(rest, rest)
                                                        / count
                                                        / Vectors.dot(all.get(i).news, all.get(i).news)))
                                .toList(),
                        link.multiplies() ? Effects.Form.MULTIPLIES : scales ? Effects.Form.SCALES : Effects.Form.ADDS,
                        level);
            }
        }
        return best;
    }

    private void offer(int column, double[] values, double knot, List<Regressor> regressors) {
        DoubleSummaryStatistics range =
                Arrays.stream(values).filter(value -> !Double.isNaN(value)).summaryStatistics();
        if ((float) range.getMin() < (float) range.getMax()) {
            double[] term = Samples.of(values.length, t -> Effects.Term.of(values[t], knot));
            double[] centred = Samples.centred(term);
            double[] news = news(term);
            if (Vectors.dot(news, news) > LEAST_NEWS * Vectors.dot(centred, centred)) {
                regressors.add(new Regressor(
                        new Effects.Term(column, knot, Samples.mean(term), range.getMin(), range.getMax(), 0, 0),
                        values,
                        news));
            }
        }
    }

    /** As a load has at the temperature where heating ends and cooling begins. */
    private void offerBend(Regressor straight, double[] rest, List<Regressor> regressors) {
        double[] sorted = Arrays.stream(straight.values)
                .filter(value -> !Double.isNaN(value))
                .sorted()
                .toArray();
        if (Arrays.stream(sorted).distinct().limit(KNOTS).count() < KNOTS) {
            return;
        }
        double[] line = Samples.centred(straight.values);
        double most = BEND_SIGNIFICANCE * Vectors.dot(rest, rest) / count;
        double best = Double.NaN;
        for (int place = 1; place <= KNOTS; place++) {
            double knot = sorted[place * sorted.length / (KNOTS + 1)];
            double[] bend = Samples.centred(Samples.of(rest.length, t -> Effects.Term.of(straight.values[t], knot)));
            Vectors.add(-Vectors.dot(bend, line) / Vectors.dot(line, line), line, bend);
            double explained = Math.pow(Vectors.dot(bend, rest), 2) / Vectors.dot(bend, bend);
            if (explained > most && knot > sorted[0]) {
                most = explained;
                best = knot;
            }
        }
        if (!Double.isNaN(best)) {
            offer(straight.term.column(), straight.values, best, regressors);
        }
    }

    private double[] news(double[] values) {
        double[] rest = new Decomposition(values, periods, Decomposition.Fit.LINEAR, WINDOW).residuals();
        return Samples.of(rest.length, t -> Double.isNaN(rest[t]) ? 0 : rest[t]);
    }

    /** Coordinate descent, which shrinks each weight by its doubt. It leaves the residuals in the rest. */
    private void descend(List<Regressor> regressors, double[] weights, double[] rest) {
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            double noise = Vectors.dot(rest, rest) / Math.max(1, count - regressors.size());
            for (int i = 0; i < regressors.size(); i++) {
                double[] news = regressors.get(i).news;
                double squares = Vectors.dot(news, news);
                double free = (weights[i] + Vectors.dot(news, rest) / squares) / (1 + RIDGE);
                double doubt = SIGNIFICANCE * noise / squares;
                double weight = free * (free * free / (free * free + doubt + Double.MIN_NORMAL));
                Vectors.add(weights[i] - weight, news, rest);
                weights[i] = weight;
            }
        }
    }
}
