package io.otol.flink.testing;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.part.Task;
import java.util.Random;
import java.util.stream.DoubleStream;

/** Short ways to write specs and examples. */
public final class Specs {
    private Specs() {}

    /** Reads {@code "algorithm=d-ogd radius=2"}. */
    public static LearnerSpec of(String settings) {
        LearnerSpec.Builder builder = LearnerSpec.builder();
        Otol.words(settings).forEach(pair -> builder.set(pair.split("=", 2)[0], pair.split("=", 2)[1]));
        return builder.build();
    }

    public static double[] gaussians(Random random, int size) {
        return DoubleStream.generate(random::nextGaussian).limit(size).toArray();
    }

    public static Example example(double... values) {
        return Example.of(Features.of(values));
    }

    /** A label that suits the spec's loss, from a real-valued signal. */
    public static double label(LearnerSpec spec, double signal) {
        if (spec.task() == Task.CLASSIFICATION) {
            return signal > 0 ? 1 : -1;
        }
        return spec.loss().name().equals("poisson") ? Math.floor(Math.abs(signal) * 3) : signal;
    }
}
