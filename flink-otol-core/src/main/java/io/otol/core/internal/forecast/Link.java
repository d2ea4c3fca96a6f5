package io.otol.core.internal.forecast;

import java.util.List;

/** The scale on which the parts of a series add up. On the logarithm's, they multiply. */
record Link(boolean multiplies, double offset) {
    static final Link IDENTITY = new Link(false, 0);

    /** With more zeros than this share, a logarithm would mostly tell them from the rest. */
    private static final double MOST_ZEROS = 0.1;

    /** Added before the logarithm, so that a label near 0 is no wild one: a share of a low quantile, or with zeros of the median. */
    private static final double OFFSET = 0.01;

    private static final double LOW = 0.1;
    private static final double OFFSET_FOR_ZEROS = 0.1;

    /** The identity, and then the logarithm if the labels allow it. */
    static List<Link> suiting(double[] labels) {
        int zeros = Samples.count(labels, label -> label == 0);
        double median = Samples.median(labels, 0, labels.length);
        return Samples.count(labels, label -> label < 0) > 0
                        || zeros > MOST_ZEROS * Samples.count(labels)
                        || !(median > 0)
                ? List.of(IDENTITY)
                : List.of(
                        IDENTITY,
                        new Link(
                                true,
                                zeros > 0 ? OFFSET_FOR_ZEROS * median : OFFSET * Samples.sizeQuantile(labels, LOW)));
    }

    double[] of(double[] labels) {
        return multiplies ? Samples.of(labels.length, t -> Math.log(labels[t] + offset)) : labels.clone();
    }

    double toLabel(double value) {
        return multiplies ? Math.exp(value) - offset : value;
    }

    /** The mean absolute error, in the label's units, of a fit that left these residuals on this scale. */
    double error(double[] labels, double[] residuals) {
        return Samples.meanSize(
                multiplies
                        ? Samples.of(labels.length, t -> (labels[t] + offset) * (1 - Math.exp(-residuals[t])))
                        : residuals);
    }
}
