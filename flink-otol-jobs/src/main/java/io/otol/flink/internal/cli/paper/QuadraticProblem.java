package io.otol.flink.internal.cli.paper;

import io.otol.core.Algorithm;
import io.otol.core.Learner;
import io.otol.core.LearnerSpec;
import io.otol.core.part.Experts;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The Online Quadratic Problem: follow a mean of sin(t/200), seen through noise of deviation 4, within [−5, 5]. */
public final class QuadraticProblem {
    public static final int ROUNDS = 200_000;
    public static final int ROUNDS_PER_POINT = 2000;

    private static final int SEEDS = 5;
    private static final double NOISE = 4;
    private static final double EXPERT_NOISE = 0.4;
    private static final String STEP = "0.5/sqrt(t)";
    private static final double[] ONE = {1};

    private QuadraticProblem() {}

    /** Each variant's D-C-Risk so far. */
    public static List<Curve> run() {
        return List.of(
                curve("OGD", plain(Algorithm.OGD).set("step", STEP), false),
                curve("OMGD", constructing(Algorithm.OMGD), false),
                curve("OMGD, last iterate", constructing(Algorithm.OMGD).set("expert-source", "descent"), false),
                curve("D-OGD", constructing(Algorithm.D_OGD).set("step", STEP), false),
                curve(
                        "Gaussian around the predictor",
                        plain(Algorithm.D_OGD).set("step", STEP).set("expert-source", "gaussian:" + EXPERT_NOISE),
                        false),
                curve(
                        "Gaussian around the true mean",
                        plain(Algorithm.D_OGD).set("step", STEP).expertSource(Experts.given()),
                        true));
    }

    private static LearnerSpec.Builder plain(Algorithm algorithm) {
        return LearnerSpec.builder()
                .algorithm(algorithm)
                .standardise(false)
                .intercept(false)
                .radius(5);
    }

    private static LearnerSpec.Builder constructing(Algorithm algorithm) {
        return plain(algorithm).set("construct-step", STEP).set("construct-decay", STEP);
    }

    private static Curve curve(String name, LearnerSpec.Builder builder, boolean knowsMean) {
        List<LearnerSpec> specs = IntStream.range(0, SEEDS)
                .mapToObj(seed -> builder.seed(seed).build())
                .toList();
        return new Curve(
                name,
                IntStream.rangeClosed(1, ROUNDS / ROUNDS_PER_POINT)
                        .mapToDouble(point -> point * (double) ROUNDS_PER_POINT)
                        .toArray(),
                IntStream.range(0, SEEDS)
                        .parallel()
                        .mapToObj(seed -> risks(specs.get(seed).newLearner(""), seed, knowsMean))
                        .toList());
    }

    private static double[] risks(Learner learner, int seed, boolean knowsMean) {
        Random labels = new Random(seed);
        Random experts = new Random(SEEDS + (long) seed);
        double[] risks = new double[ROUNDS / ROUNDS_PER_POINT];
        double risk = 0;
        for (int t = 1; t <= ROUNDS; t++) {
            double mean = StrictMath.sin(t / 200.0);
            double[] expert = knowsMean ? new double[] {mean + EXPERT_NOISE * experts.nextGaussian()} : null;
            double error = learner.learn(ONE, mean + NOISE * labels.nextGaussian(), 1, expert) - mean;
            risk += error * error;
            risks[(t - 1) / ROUNDS_PER_POINT] = risk;
        }
        return risks;
    }
}
