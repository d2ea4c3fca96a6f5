package io.otol.core.internal.pipeline;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.config.Config;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.member.LastLabel;
import io.otol.core.internal.member.RandomWalk;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.InnerSteps;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.internal.paper.Trust;
import io.otol.core.internal.stage.Design;
import io.otol.core.part.Domains;
import io.otol.core.part.Iterations;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.List;

/** The learners at the bottom of a new key's pipeline. Their constants were chosen on the streams of the benchmark suite. */
final class DefaultLearners {
    /** The slow D-OGD's step, as a share of the one that would fit the event. It suits noise. */
    private static final double SLOW_STEP = 0.1;

    /** The fast D-OGD's, which suits drift. */
    private static final double FAST_STEP = 0.7;

    /** How many inputs have a full covariance. Its time and its bytes grow with the square of this. */
    private static final int WIDE_BLOCK = 64;

    /** The same for a filter that forgets quickly, and so could not learn a wide one. */
    private static final int NARROW_BLOCK = 16;

    /** The margin of a probability of 0.9: a class that repeats is likely, and not certain. */
    private static final double REPEATED_CLASS_MARGIN = 2.2;

    // The members' positions in the ensemble.
    private static final int SLOW_DOGD = 0;
    private static final int FAST_DOGD = 1;
    private static final int MOVING_LEVEL = 3;
    private static final int MOVING_WEIGHTS = 4;

    /** These earn their time only while the world moves. */
    private static final int MAY_SLEEP = (1 << FAST_DOGD) | (1 << MOVING_LEVEL) | (1 << MOVING_WEIGHTS);

    private DefaultLearners() {}

    /** That of {@code auto}: two D-OGDs, filters for three kinds of world, and the last label. */
    static Design ensemble(Loss loss) {
        boolean classifies = loss.task() == Task.CLASSIFICATION;
        RandomWalk still =
                classifies ? new RandomWalk(3, 0.03, 1e-6, 1e-6, 1e-5) : new RandomWalk(3, 0.3, 1e-7, 1e-7, 1e-6);
        RandomWalk movingLevel = classifies ? new RandomWalk(1, 1, 1e-4, 1e-4, 1) : new RandomWalk(1, 1, 0.01, 1e-3, 1);
        RandomWalk movingWeights =
                classifies ? new RandomWalk(10, 1, 0.1, 1e-4, 3) : new RandomWalk(0.3, 1, 1e-3, 0.01, 0.1);
        List<Design> members = List.of(
                fittedDOgd(loss, SLOW_STEP),
                fittedDOgd(loss, FAST_STEP),
                new Kalman.Of(loss, still, WIDE_BLOCK),
                new Kalman.Of(loss, movingLevel, NARROW_BLOCK),
                new Kalman.Of(loss, movingWeights, NARROW_BLOCK),
                new LastLabel(classifies ? REPEATED_CLASS_MARGIN : 1));
        return new Ensemble.Of(loss, members, SLOW_DOGD, MAY_SLEEP);
    }

    /** Leads from the mean to what another loss wants, by weights that stand still. Its small prior keeps it near 0. */
    static Design stillCorrector() {
        return new Kalman.Of(Losses.squared(), new RandomWalk(0.1, 0.1, 1e-7, 1e-7, 1e-6), WIDE_BLOCK);
    }

    /** The same by weights that move, with a smaller prior yet, since it forgets. */
    static Design movingCorrector() {
        return new Kalman.Of(Losses.squared(), new RandomWalk(0.01, 0.1, 1e-5, 1e-4, 1e-3), /* widestBlock= */ 20);
    }

    /** An unbounded D-OGD whose step and whose expert each cover this share of the way to fitting the event. */
    static Design fittedDOgd(Loss loss, double share) {
        // Squared loss has a closed form. Any other pays for each of Construct's iterations, and gets few.
        int iterations = loss == Losses.squared() ? 100 : 2;
        // How many first steps the mean of so many iterates covers.
        double reach = loss == Losses.squared() ? 12.6 : 1.35;
        return new Tempered.Of(Method.dynamicOgd(
                Problem.linear(loss, Domains.unbounded(), 0),
                StepSize.fitted(share),
                InnerSteps.fitted(share / reach, Iterations.fixed(iterations))));
    }

    /** The plain OGD that a model is compared with. It takes the model's step if it can, and else the slow one. */
    static Design shadowOgd(Config config) {
        Problem problem = Problem.linear(
                config.loss(), config.problem().domain(), config.problem().l2());
        return new Tempered.Of(
                Method.ogd(problem, requireNonNullElse(config.sharedStep(), StepSize.fitted(SLOW_STEP))));
    }

    /** The algorithm of the paper that the settings name, with defaults for those of its settings that the user left out. */
    static Tempered.Of chosen(Config config) {
        boolean isNetwork = config.problem().hidden() > 0;
        double step = switch (config.stepKind()) {
            case NEWTON -> 4;
            case ADAGRAD -> 0.3;
            case NONE, GRADIENT, MIRROR -> isNetwork ? 0.2 : config.trust() == Trust.ADJUST ? 0.05 : SLOW_STEP;
        };
        double constructShare = isNetwork ? 0.05 : 0.015;
        int iterations = isNetwork ? 10 : 100;
        double epsilon = config.stepKind() == Step.Kind.NEWTON ? 200 : 1;
        return new Tempered.Of(
                config.method().apply(new Defaults(step, constructShare, iterations, epsilon, WIDE_BLOCK)));
    }
}
