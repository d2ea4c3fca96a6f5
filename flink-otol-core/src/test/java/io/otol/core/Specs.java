package io.otol.core;

import io.otol.core.internal.config.Config;
import io.otol.core.internal.pipeline.DefaultPipeline;
import io.otol.core.internal.pipeline.Graft;
import io.otol.core.internal.pipeline.OptionalStages;
import io.otol.core.internal.stage.Design;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Task;
import java.util.Random;
import java.util.function.Function;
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

    public static Config config(String settings) {
        return of(settings).config();
    }

    /** The stages of a new model without a key, which has trees. */
    static Design pipeline(LearnerSpec spec) {
        return DefaultPipeline.of(spec.config(), OptionalStages.of(spec.config(), "", true));
    }

    /** Today's stages, with each of one kind changed. */
    static <D extends Design> LearnerSpec changing(LearnerSpec spec, Class<D> kind, Function<D, Design> change) {
        return spec.withStages((config, stages) -> changing(DefaultPipeline.of(config, stages), kind, change));
    }

    private static <D extends Design> Design changing(Design design, Class<D> kind, Function<D, Design> change) {
        return kind.isInstance(design)
                ? change.apply(kind.cast(design))
                : Graft.withBases(design, base -> changing(base, kind, change));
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
