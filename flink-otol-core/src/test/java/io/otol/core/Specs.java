package io.otol.core;

import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Task;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** Short ways to write specs and streams in tests. */
public final class Specs {
    private Specs() {}

    /** Reads {@code "algorithm=d-ogd radius=2"}. */
    public static LearnerSpec.Builder builder(String settings) {
        LearnerSpec.Builder builder = LearnerSpec.builder();
        Pattern.compile(" ")
                .splitAsStream(settings)
                .filter(pair -> !pair.isEmpty())
                .forEach(pair ->
                        builder.set(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1)));
        return builder;
    }

    public static LearnerSpec of(String settings) {
        return builder(settings).build();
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

    /** A ball that does not say so, which forces the literal loops. */
    public record PlainBall(double radius) implements Domain {
        @Override
        public void project(double[] point) {
            Domains.ball(radius).project(point);
        }

        @Override
        public double support(double[] direction) {
            return Domains.ball(radius).support(direction);
        }

        @Override
        public double diameter(int dimension) {
            return 2 * radius;
        }
    }
}
