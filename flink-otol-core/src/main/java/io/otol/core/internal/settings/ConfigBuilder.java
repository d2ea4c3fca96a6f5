package io.otol.core.internal.settings;

import io.otol.core.internal.clock.Period;
import io.otol.core.internal.config.Alerting;
import io.otol.core.internal.config.Clock;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.config.Forecasting;
import io.otol.core.internal.config.TreeUse;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.paper.BlendStep;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.GradientStep;
import io.otol.core.internal.paper.InnerSteps;
import io.otol.core.internal.paper.MatrixStep;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.MirrorStep;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Theorem;
import io.otol.core.internal.paper.Trust;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Draws;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Experts;
import io.otol.core.part.Holidays;
import io.otol.core.part.Iterations;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;
import io.otol.core.part.Task;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns the settings into the parts that a model is made of. */
public final class ConfigBuilder {
    private static final int WIDEST_MATRIX = 2048;
    private static final int MOST_WEIGHTS = 4_000_000;

    private final Settings given;
    private final Draws draws;

    public ConfigBuilder(Settings given, Draws draws) {
        this.given = given;
        this.draws = draws;
    }

    /** Throws an {@link IllegalArgumentException} that names the first conflict, if there is one. */
    public Config build() {
        new Conflicts(given).check();
        Conflicts.require(
                alerting() == null || given.loss().task() == Task.REGRESSION,
                "alerts are for labels that are numbers, and these are classes: to watch a class's rate, learn a label of 0 or 1 with --every and --aggregate mean");
        AlgorithmParts algorithm = given.algorithm();
        ExpertSource source = given.get(Setting.EXPERT_SOURCE, ExpertSource.class);
        boolean blendsForecasters = algorithm.trust != Trust.NONE && source.equals(Experts.bestForecaster());
        Problem problem =
                new Problem(given.loss(), given.domain(), given.number(Setting.L2), given.hidden(), blendsForecasters);
        Theorem theorem = given.followsTheory() ? theorem(problem) : null;
        StepSize givenStep = theorem != null
                ? theorem.step()
                : given.has(Setting.STEP) ? StepSize.given(given.get(Setting.STEP, StepSchedule.class)) : null;
        return new Config(
                problem,
                algorithm == AlgorithmParts.AUTO && !given.isCustom(),
                given.custom,
                algorithm.stepKind,
                algorithm.trust,
                defaults -> new Method(
                        problem,
                        step(givenStep, theorem, defaults),
                        algorithm.trust,
                        source,
                        innerSteps(theorem, defaults),
                        draws,
                        algorithm.trust == Trust.NONE ? null : theorem),
                algorithm.stepKind == Step.Kind.GRADIENT && given.hidden() == 0 ? givenStep : null,
                given.scalesFeatures(),
                given.scalesTarget(),
                given.intercept(),
                (given.usesMatrix() && given.is(Setting.MATRIX, "full") ? WIDEST_MATRIX : MOST_WEIGHTS)
                        / Math.max(1, given.hidden()),
                given.maxFeatures(),
                given.number(Setting.COVERAGE),
                given.whole(Setting.SEED),
                clock(),
                given.multiclass(),
                trees(),
                theorem != null,
                forecasting(),
                alerting(),
                given.guarantor == null ? null : new ConfigBuilder(given.guarantor, draws).build());
    }

    private Forecasting forecasting() {
        Map<String, Double> levels = new LinkedHashMap<>();
        if (given.has(Setting.QUANTILES)) {
            Arrays.stream(given.get(Setting.QUANTILES, String.class).split(","))
                    .forEach(level -> levels.put(level, Double.valueOf(level)));
        }
        return new Forecasting(
                given.has(Setting.FORECAST) ? (int) given.whole(Setting.FORECAST) : 0,
                Collections.unmodifiableMap(levels),
                given.has(Setting.BOUNDS) ? given.get(Setting.BOUNDS, LabelBounds.class) : LabelBounds.NONE,
                given.has(Setting.HOLIDAYS) ? given.get(Setting.HOLIDAYS, Holidays.class) : null);
    }

    /** Any of their settings turns alerts on. */
    private @Nullable Alerting alerting() {
        if (Setting.OF_ALERTS.stream().noneMatch(given::has)) {
            return null;
        }
        String triggers = given.get(Setting.ALERT_ON, String.class);
        double threshold = switch (given.get(Setting.SENSITIVITY, String.class)) {
            case "low" -> 1.5;
            case "high" -> 0.8;
            default -> 1;
        };
        double above = given.has(Setting.ALERT_ABOVE) ? given.number(Setting.ALERT_ABOVE) : Double.POSITIVE_INFINITY;
        double below = given.has(Setting.ALERT_BELOW) ? given.number(Setting.ALERT_BELOW) : Double.NEGATIVE_INFINITY;
        long ahead = SettingText.millis(given.get(Setting.ALERT_AHEAD, String.class));
        Conflicts.require(below < above, "--alert-below must be less than --alert-above, or every label would alert");
        Conflicts.require(
                ahead == 0 || given.has(Setting.ALERT_ABOVE) || given.has(Setting.ALERT_BELOW),
                "--alert-ahead needs a limit: --alert-above or --alert-below");
        return new Alerting(
                threshold,
                triggers.contains("up"),
                triggers.contains("down"),
                triggers.contains("silence"),
                given.number(Setting.ALERT_MIN),
                SettingText.millis(given.get(Setting.ALERT_AFTER, String.class)),
                above,
                below,
                ahead);
    }

    private TreeUse trees() {
        return switch (given.get(Setting.TREES, String.class)) {
            case "on" -> TreeUse.EVERY_KEY;
            case "off" -> TreeUse.NONE;
            default -> given.algorithm() == AlgorithmParts.AUTO && !given.isCustom() ? TreeUse.KEYLESS : TreeUse.KEPT;
        };
    }

    private Clock clock() {
        String seasons = given.get(Setting.SEASONS, String.class);
        boolean usesTime = !seasons.equals("none");
        return new Clock(
                usesTime,
                usesTime && given.has(Setting.SEASONS),
                Arrays.stream(Period.values())
                        .filter(period -> seasons.contains(period.toString()))
                        .collect(Collectors.toUnmodifiableSet()),
                given.has(Setting.ZONE) ? ZoneId.of(given.get(Setting.ZONE, String.class)) : null);
    }

    private Theorem theorem(Problem problem) {
        AlgorithmParts algorithm = given.algorithm();
        double bound = given.number(Setting.GRADIENT_BOUND);
        long horizon = given.has(Setting.HORIZON) ? given.whole(Setting.HORIZON) : 1;
        Theorem theorem = new Theorem(
                algorithm.stepKind,
                algorithm.trust,
                problem.domain(),
                given.get(Setting.MIRROR, MirrorMap.class),
                bound,
                problem.l2(),
                horizon,
                Hashing.of(List.of(problem.domain().diameter(2), problem.l2(), bound, horizon)
                        .toString()));
        Conflicts.require(
                problem.l2() > 0 || !theorem.needsStrongConvexity(),
                "--preset theory with " + algorithm + " needs strong convexity: give --l2");
        return theorem;
    }

    private @Nullable Step step(@Nullable StepSize givenStep, @Nullable Theorem theorem, Defaults defaults) {
        StepSize pace = givenStep != null
                ? givenStep
                : given.usesMatrix()
                        ? StepSize.given(StepSchedule.constant(defaults.step()))
                        : StepSize.fitted(defaults.step());
        MirrorMap mirror = given.get(Setting.MIRROR, MirrorMap.class);
        double fixedEpsilon = given.has(Setting.EPSILON) ? given.number(Setting.EPSILON) : defaults.epsilon();
        IntToDoubleFunction epsilon = theorem != null ? theorem::epsilon : size -> fixedEpsilon;
        int widestFull = given.is(Setting.MATRIX, "full")
                ? Integer.MAX_VALUE
                : given.has(Setting.MATRIX) ? 0 : defaults.widestFullMatrix();
        return switch (given.algorithm().stepKind) {
            case NONE -> null;
            case GRADIENT -> new GradientStep(pace);
            case MIRROR -> givenStep == null && given.blends() ? new BlendStep(mirror) : new MirrorStep(mirror, pace);
            case NEWTON -> new MatrixStep(/* isNewton= */ true, pace, epsilon, widestFull);
            case ADAGRAD -> new MatrixStep(/* isNewton= */ false, pace, epsilon, widestFull);
        };
    }

    private InnerSteps innerSteps(@Nullable Theorem theorem, Defaults defaults) {
        Iterations iterations = given.has(Setting.CONSTRUCT_ITERATIONS)
                ? given.get(Setting.CONSTRUCT_ITERATIONS, Iterations.class)
                : theorem != null ? Iterations.round() : Iterations.fixed(defaults.iterations());
        if (theorem != null) {
            return theorem.innerSteps(iterations);
        }
        return given.has(Setting.CONSTRUCT_STEP)
                ? InnerSteps.of(
                        StepSize.given(given.get(Setting.CONSTRUCT_DECAY, StepSchedule.class)),
                        given.get(Setting.CONSTRUCT_STEP, StepSchedule.class),
                        iterations)
                : InnerSteps.fitted(defaults.constructShare(), iterations);
    }
}
