package io.otol.core;

import java.util.Random;
import java.util.function.BiFunction;

/** The made-up streams behind the goldens in {@code long-lived.jsonl}, where a model has had much to learn. A change here would void them. */
enum LongLivedStream {
    NUMBERS("squared", 20),
    QUANTILE("quantile:0.9", 20),
    COUNTS("poisson", 4),
    CLASSES("logistic", 20),
    /** Wider than any filter's block. */
    WIDE("absolute", 70);

    static final int STORED_AFTER = 2000;
    static final int NEXT = 200;

    private final String loss;
    private final int width;

    LongLivedStream(String loss, int width) {
        this.loss = loss;
        this.width = width;
    }

    LearnerSpec spec() {
        return LearnerSpec.builder().set("loss", loss).build();
    }

    /** @return the summed loss */
    double learn(Model model, int from, int to, BiFunction<Example, Long, Example> timed) {
        double sum = 0;
        for (int t = from; t < to; t++) {
            Random random = new Random(new Random(t).nextLong());
            double[] x = new double[width];
            double signal = Math.sin(t * Math.PI / 12) / 2;
            for (int i = 0; i < width; i++) {
                double draw = random.nextGaussian();
                x[i] = 10 * i + (1 + i) * draw;
                signal += draw * Math.cos(i) * (this == COUNTS ? 0.6 : 1);
            }
            double noise = random.nextGaussian() / 2;
            double label = this == CLASSES
                    ? Math.signum(signal + noise)
                    : this == COUNTS ? Math.floor(Math.exp(2 + signal + noise / 5)) : signal + noise;
            sum += model.learn(timed.apply(Example.of(Features.of(x)), (480_000L + t) * 3_600_000), label)
                    .loss();
        }
        return sum;
    }
}
