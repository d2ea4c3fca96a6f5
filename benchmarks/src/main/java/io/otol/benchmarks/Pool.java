package io.otol.benchmarks;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The events of every benchmark: Gaussian features, and a noisy linear label. */
final class Pool {
    /** A prime, so that each key meets them all. */
    static final int SIZE = 4099;

    final double[][] features = new double[SIZE][];
    final double[] labels = new double[SIZE];

    Pool(int width, boolean classes) {
        Random random = new Random(1);
        double[] truth =
                DoubleStream.generate(random::nextGaussian).limit(width).toArray();
        for (int i = 0; i < SIZE; i++) {
            double[] x =
                    DoubleStream.generate(random::nextGaussian).limit(width).toArray();
            double y =
                    IntStream.range(0, width).mapToDouble(j -> truth[j] * x[j]).sum() / Math.sqrt(width)
                            + 0.3 * random.nextGaussian();
            features[i] = x;
            labels[i] = classes ? Math.signum(y) : y;
        }
    }

    /** The fields x and y, with every digit. */
    String json(int i) {
        return "\"x\":" + Arrays.toString(features[i]).replace(" ", "") + ",\"y\":" + labels[i];
    }
}
