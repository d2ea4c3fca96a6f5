package io.otol.core;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.auto.AutoPlan;
import io.otol.core.internal.engine.Blueprint;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.rule.InnerSteps;
import io.otol.core.internal.rule.Pace;
import io.otol.core.internal.rule.Recipe;
import io.otol.core.internal.rule.Theorem;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Draws;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Experts;
import io.otol.core.part.Iterations;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Settles a spec's defaults, and names the settings that conflict. */
final class Resolution {
    private static final double GRADIENT_SHARE = 0.1;
    private static final double TEMPERED_SHARE = 0.05;
    private static final double NETWORK_SHARE = 0.2;
    private static final double CONSTRUCT_SHARE = 0.015;
    private static final double NEWTON_STEP = 4;
    private static final double NEWTON_EPSILON = 200;
    private static final double ADAGRAD_STEP = 0.3;
    private static final int WIDEST_DEFAULT_MATRIX = 64;
    private static final int WIDEST_MATRIX = 2048;
    private static final int MOST_WEIGHTS = 4_000_000;

    private static final Set<Setting> TUNING = EnumSet.of(
            Setting.RADIUS,
            Setting.DOMAIN,
            Setting.L2,
            Setting.STEP,
            Setting.CONSTRUCT_STEP,
            Setting.CONSTRUCT_DECAY,
            Setting.CONSTRUCT_ITERATIONS,
            Setting.EXPERT_SOURCE,
            Setting.MIRROR,
            Setting.EPSILON,
            Setting.MATRIX,
            Setting.PRESET,
            Setting.GRADIENT_BOUND,
            Setting.HORIZON);

    private final Map<Setting, Serializable> given;
    private final CustomLearner.@Nullable Factory custom;
    private final Loss loss;
    private final int hidden;
    private final boolean theory;
    private final boolean blends;

    final Algorithm algorithm;
    final Blueprint blueprint;

    /** The settings that stored state cannot outlive, by option name. */
    final Map<String, String> structure = new TreeMap<>();

    final List<String> notes = new ArrayList<>();

    Resolution(Map<Setting, Serializable> given, CustomLearner.@Nullable Factory custom, Draws draws) {
        this.given = given;
        this.custom = custom;
        loss = get(Setting.LOSS, is(Setting.TASK, "classification") ? Losses.logistic() : Losses.squared());
        hidden = get(Setting.HIDDEN, 0L).intValue();
        theory = has(Setting.PRESET);
        algorithm = get(Setting.ALGORITHM, loss.isConvex() && hidden == 0 ? Algorithm.AUTO : Algorithm.OT_OGD);
        blends = blendsForecasters();
        blueprint = resolve(draws);
    }

    private boolean blendsForecasters() {
        if (algorithm != Algorithm.OT_OMD) {
            return false;
        }
        if (has(Setting.MIRROR)) {
            return is(Setting.MIRROR, MirrorMap.entropic());
        }
        return is(Setting.DOMAIN, Domains.simplex())
                || (is(Setting.SCALE, "none") && !has(Setting.RADIUS) && !has(Setting.DOMAIN) && hidden == 0);
    }

    private Blueprint resolve(Draws draws) {
        Domain domain = has(Setting.RADIUS)
                ? Domains.ball(get(Setting.RADIUS, 1.0))
                : get(Setting.DOMAIN, blends ? Domains.simplex() : Domains.unbounded());
        boolean simplex = domain.equals(Domains.simplex());
        boolean scales =
                get(Setting.SCALE, theory || simplex ? "none" : "standard").equals("standard");
        boolean intercept = get(Setting.INTERCEPT, simplex ? "false" : "true").equals("true");
        boolean automatic = algorithm == Algorithm.AUTO && custom == null;
        check(domain, scales, intercept, automatic);

        Recipe recipe = recipe(domain, draws);
        boolean sharesStep =
                algorithm.stepKind == Recipe.StepKind.GRADIENT && hidden == 0 && (theory || has(Setting.STEP));
        Recipe shadow = Recipe.gradient(
                loss,
                domain,
                recipe.l2(),
                sharesStep ? requireNonNull(recipe.step()) : Pace.fitted(GRADIENT_SHARE),
                null);
        boolean scalesTarget = scales && intercept && !theory && loss.dependsOnResidualOnly();
        int maxFeatures = get(Setting.MAX_FEATURES, 1024L).intValue();

        structure.put("algorithm", custom == null ? algorithm.toString() : "custom");
        structure.put("loss", loss.name());
        structure.put(
                "scale",
                !scales
                        ? "none"
                        : scalesTarget || !loss.dependsOnResidualOnly() ? "standard" : "standard, features only");
        structure.put("intercept", Boolean.toString(intercept));
        structure.put("hidden", Integer.toString(hidden));
        structure.put("matrix", usesMatrix() ? get(Setting.MATRIX, "default") : "default");
        structure.put("max-features", Integer.toString(maxFeatures));
        structure.put("domain", simplex ? "simplex" : "not the simplex");
        int widest = usesMatrix() && is(Setting.MATRIX, "full")
                ? WIDEST_MATRIX / Math.max(1, hidden)
                : MOST_WEIGHTS / Math.max(1, hidden);
        return new Blueprint(
                recipe,
                automatic ? new AutoPlan(loss) : null,
                custom,
                shadow,
                scales,
                scalesTarget,
                intercept,
                widest,
                maxFeatures,
                get(Setting.COVERAGE, 0.9),
                get(Setting.SEED, 0L),
                Hashing.of(structure.toString()));
    }

    private Recipe recipe(Domain domain, Draws draws) {
        double l2 = get(Setting.L2, 0.0);
        MirrorMap mirror = get(Setting.MIRROR, blends ? MirrorMap.entropic() : MirrorMap.euclidean());
        ExpertSource source = get(Setting.EXPERT_SOURCE, blends ? Experts.bestForecaster() : Experts.construct());
        int widestFull =
                is(Setting.MATRIX, "full") ? Integer.MAX_VALUE : has(Setting.MATRIX) ? 0 : WIDEST_DEFAULT_MATRIX;
        Iterations iterations = get(
                Setting.CONSTRUCT_ITERATIONS, theory ? Iterations.round() : Iterations.fixed(hidden > 0 ? 10 : 100));
        if (theory) {
            String settings = List.of(
                            domain.diameter(2), l2, get(Setting.GRADIENT_BOUND, 1.0), get(Setting.HORIZON, 1L))
                    .toString();
            Theorem theorem = new Theorem(
                    algorithm.stepKind,
                    algorithm.trust,
                    domain,
                    mirror,
                    get(Setting.GRADIENT_BOUND, 1.0),
                    l2,
                    get(Setting.HORIZON, 1L),
                    Hashing.of(settings));
            require(
                    l2 > 0 || !theorem.needsStrongConvexity(),
                    "--preset theory with " + algorithm + " needs strong convexity: give --l2");
            return new Recipe(
                    loss,
                    domain,
                    l2,
                    hidden,
                    algorithm.stepKind,
                    theorem.step(),
                    mirror,
                    theorem::epsilon,
                    widestFull,
                    algorithm.trust,
                    source,
                    theorem.innerSteps(iterations),
                    draws,
                    algorithm.trust == Recipe.Trust.NONE ? null : theorem);
        }
        InnerSteps inner = has(Setting.CONSTRUCT_STEP)
                ? InnerSteps.of(
                        Pace.given(get(Setting.CONSTRUCT_DECAY, StepSchedule.constant(1))),
                        get(Setting.CONSTRUCT_STEP, StepSchedule.constant(0)),
                        iterations)
                : InnerSteps.fitted(hidden > 0 ? NETWORK_SHARE / 4 : CONSTRUCT_SHARE, iterations);
        double epsilon = get(Setting.EPSILON, algorithm.stepKind == Recipe.StepKind.NEWTON ? NEWTON_EPSILON : 1);
        return new Recipe(
                loss,
                domain,
                l2,
                hidden,
                algorithm.stepKind,
                step(),
                mirror,
                size -> epsilon,
                widestFull,
                algorithm.trust,
                source,
                inner,
                draws,
                null);
    }

    private @Nullable Pace step() {
        if (has(Setting.STEP)) {
            return Pace.given(get(Setting.STEP, StepSchedule.constant(0)));
        }
        return switch (algorithm.stepKind) {
            case NONE -> null;
            case NEWTON -> Pace.given(StepSchedule.constant(NEWTON_STEP));
            case ADAGRAD -> Pace.given(StepSchedule.constant(ADAGRAD_STEP));
            case GRADIENT, MIRROR ->
                blends
                        ? null
                        : Pace.fitted(
                                hidden > 0
                                        ? NETWORK_SHARE
                                        : algorithm.trust == Recipe.Trust.ADJUST ? TEMPERED_SHARE : GRADIENT_SHARE);
        };
    }

    private void check(Domain domain, boolean scales, boolean intercept, boolean automatic) {
        String task = loss.task().name().toLowerCase(Locale.ROOT);
        require(
                get(Setting.TASK, task).equals(task),
                "--loss " + loss.name() + " is for " + task + ", which conflicts with --task");
        require(!has(Setting.RADIUS) || !has(Setting.DOMAIN), "give --radius or --domain, not both");
        require(
                !has(Setting.CONSTRUCT_DECAY) || has(Setting.CONSTRUCT_STEP),
                "--construct-decay needs --construct-step");
        if (custom != null) {
            require(
                    !has(Setting.ALGORITHM) && hidden == 0 && Collections.disjoint(TUNING, given.keySet()),
                    "a custom learner takes no algorithm, domain or steps");
        } else if (automatic) {
            for (Setting setting : TUNING) {
                require(
                        !has(setting),
                        "auto tunes itself and takes no --" + setting.option()
                                + ": name another --algorithm, such as d-ogd");
            }
            require(
                    scales && intercept,
                    "auto needs its scaling and intercept: name another --algorithm, such as d-ogd");
            require(loss.isConvex() && hidden == 0, "auto is linear and needs a convex loss: use --algorithm ot-ogd");
        }
        if (blends) {
            require(domain.equals(Domains.simplex()), "--mirror entropic works on --domain simplex only");
            require(
                    !scales && !intercept,
                    "blending forecasters takes them as they are: leave out --scale standard and --intercept true");
        }
        require(
                hidden == 0
                        || !(domain.equals(Domains.simplex())
                                || is(Setting.EXPERT_SOURCE, Experts.given())
                                || is(Setting.EXPERT_SOURCE, Experts.bestForecaster())),
                "a network (--hidden) takes neither the simplex, nor a given expert, nor best-forecaster");
        require(
                !is(Setting.EXPERT_SOURCE, Experts.bestForecaster()) || domain.equals(Domains.simplex()),
                "best-forecaster needs --domain simplex");
        if (theory) {
            checkTheory(domain);
        } else {
            require(
                    !has(Setting.GRADIENT_BOUND) && !has(Setting.HORIZON),
                    "--gradient-bound and --horizon belong to --preset theory");
        }
        noteUnused(algorithm.stepKind == Recipe.StepKind.NONE, Setting.STEP);
        noteUnused(
                algorithm.trust == Recipe.Trust.NONE,
                Setting.CONSTRUCT_STEP,
                Setting.CONSTRUCT_ITERATIONS,
                Setting.EXPERT_SOURCE);
        noteUnused(!usesMatrix(), Setting.EPSILON, Setting.MATRIX);
        noteUnused(algorithm != Algorithm.OT_OMD, Setting.MIRROR);
    }

    private void checkTheory(Domain domain) {
        for (Setting setting : List.of(Setting.STEP, Setting.CONSTRUCT_STEP, Setting.EPSILON)) {
            require(!has(setting), "--preset theory sets --" + setting.option() + " itself: leave it out");
        }
        require(Double.isFinite(domain.diameter(1)), "--preset theory needs --radius or a bounded --domain");
        require(has(Setting.GRADIENT_BOUND), "--preset theory needs --gradient-bound");
        require(
                has(Setting.HORIZON) || algorithm.trust != Recipe.Trust.INTERPOLATE,
                "--preset theory with " + algorithm + " needs --horizon");
        require(
                loss.isConvex() || algorithm.trust == Recipe.Trust.INTERPOLATE,
                "only the theorems of ot-ogd and ot-omd cover a loss that is not convex");
        require(hidden == 0, "--preset theory needs each round's exact least loss, which a network (--hidden) hides");
        require(
                get(Setting.L2, 0.0) == 0 || !Double.isNaN(domain.ballRadius()),
                "--preset theory with --l2 needs a ball (--radius)");
        require(
                algorithm != Algorithm.OT_ONS || !is(Setting.MATRIX, "diagonal"),
                "the theorem of ot-ons needs --matrix full");
    }

    private boolean usesMatrix() {
        return algorithm.stepKind == Recipe.StepKind.NEWTON || algorithm.stepKind == Recipe.StepKind.ADAGRAD;
    }

    private void noteUnused(boolean unused, Setting... settings) {
        for (Setting setting : settings) {
            if (unused && has(setting)) {
                notes.add(algorithm + " has no use for --" + setting.option());
            }
        }
    }

    private boolean has(Setting setting) {
        return given.containsKey(setting);
    }

    private boolean is(Setting setting, Object value) {
        return value.equals(given.get(setting));
    }

    @SuppressWarnings("unchecked") // Each setting's parser and builder method give it one type.
    private <T extends Serializable> T get(Setting setting, T otherwise) {
        return (T) given.getOrDefault(setting, otherwise);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
