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
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Settles a spec's defaults. */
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

    private final GivenSettings given;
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

    Resolution(Map<Setting, Serializable> values, CustomLearner.@Nullable Factory custom, Draws draws) {
        given = new GivenSettings(values);
        this.custom = custom;
        loss = given.get(Setting.LOSS, given.is(Setting.TASK, "classification") ? Losses.logistic() : Losses.squared());
        hidden = given.get(Setting.HIDDEN, 0L).intValue();
        theory = given.has(Setting.PRESET);
        algorithm = given.get(Setting.ALGORITHM, loss.isConvex() && hidden == 0 ? Algorithm.AUTO : Algorithm.OT_OGD);
        blends = blendsForecasters();
        blueprint = resolve(draws);
    }

    private boolean blendsForecasters() {
        if (algorithm != Algorithm.OT_OMD) {
            return false;
        }
        if (given.has(Setting.MIRROR)) {
            return given.is(Setting.MIRROR, MirrorMap.entropic());
        }
        return given.is(Setting.DOMAIN, Domains.simplex())
                || (given.is(Setting.SCALE, "none")
                        && !given.has(Setting.RADIUS)
                        && !given.has(Setting.DOMAIN)
                        && hidden == 0);
    }

    private Blueprint resolve(Draws draws) {
        Domain domain = given.has(Setting.RADIUS)
                ? Domains.ball(given.get(Setting.RADIUS, 1.0))
                : given.get(Setting.DOMAIN, blends ? Domains.simplex() : Domains.unbounded());
        boolean simplex = domain.equals(Domains.simplex());
        boolean scales = given.get(Setting.SCALE, theory || simplex ? "none" : "standard")
                .equals("standard");
        boolean intercept =
                given.get(Setting.INTERCEPT, simplex ? "false" : "true").equals("true");
        boolean automatic = algorithm == Algorithm.AUTO && custom == null;
        Conflicts conflicts = new Conflicts(given, algorithm, loss, hidden, custom != null);
        conflicts.check(domain, scales, intercept, blends);
        notes.addAll(conflicts.unused(usesMatrix()));

        Recipe recipe = recipe(domain, draws);
        boolean sharesStep =
                algorithm.stepKind == Recipe.StepKind.GRADIENT && hidden == 0 && (theory || given.has(Setting.STEP));
        Recipe shadow = Recipe.gradient(
                loss,
                domain,
                recipe.l2(),
                sharesStep ? requireNonNull(recipe.step()) : Pace.fitted(GRADIENT_SHARE),
                null);
        boolean scalesTarget = scales && intercept && !theory && loss.dependsOnResidualOnly();
        int maxFeatures = given.get(Setting.MAX_FEATURES, 1024L).intValue();

        structure.put("algorithm", custom == null ? algorithm.toString() : "custom");
        structure.put("loss", loss.name());
        structure.put(
                "scale",
                !scales
                        ? "none"
                        : scalesTarget || !loss.dependsOnResidualOnly() ? "standard" : "standard, features only");
        structure.put("intercept", Boolean.toString(intercept));
        structure.put("hidden", Integer.toString(hidden));
        structure.put("matrix", usesMatrix() ? given.get(Setting.MATRIX, "default") : "default");
        structure.put("max-features", Integer.toString(maxFeatures));
        structure.put("domain", simplex ? "simplex" : "not the simplex");
        int widest = usesMatrix() && given.is(Setting.MATRIX, "full")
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
                given.get(Setting.COVERAGE, 0.9),
                given.get(Setting.SEED, 0L),
                Hashing.of(structure.toString()));
    }

    private Recipe recipe(Domain domain, Draws draws) {
        double l2 = given.get(Setting.L2, 0.0);
        MirrorMap mirror = given.get(Setting.MIRROR, blends ? MirrorMap.entropic() : MirrorMap.euclidean());
        ExpertSource source = given.get(Setting.EXPERT_SOURCE, blends ? Experts.bestForecaster() : Experts.construct());
        int widestFull = given.is(Setting.MATRIX, "full")
                ? Integer.MAX_VALUE
                : given.has(Setting.MATRIX) ? 0 : WIDEST_DEFAULT_MATRIX;
        Iterations iterations = given.get(
                Setting.CONSTRUCT_ITERATIONS, theory ? Iterations.round() : Iterations.fixed(hidden > 0 ? 10 : 100));
        if (theory) {
            String settings = List.of(
                            domain.diameter(2),
                            l2,
                            given.get(Setting.GRADIENT_BOUND, 1.0),
                            given.get(Setting.HORIZON, 1L))
                    .toString();
            Theorem theorem = new Theorem(
                    algorithm.stepKind,
                    algorithm.trust,
                    domain,
                    mirror,
                    given.get(Setting.GRADIENT_BOUND, 1.0),
                    l2,
                    given.get(Setting.HORIZON, 1L),
                    Hashing.of(settings));
            Conflicts.require(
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
        InnerSteps inner = given.has(Setting.CONSTRUCT_STEP)
                ? InnerSteps.of(
                        Pace.given(given.get(Setting.CONSTRUCT_DECAY, StepSchedule.constant(1))),
                        given.get(Setting.CONSTRUCT_STEP, StepSchedule.constant(0)),
                        iterations)
                : InnerSteps.fitted(hidden > 0 ? NETWORK_SHARE / 4 : CONSTRUCT_SHARE, iterations);
        double epsilon = given.get(Setting.EPSILON, algorithm.stepKind == Recipe.StepKind.NEWTON ? NEWTON_EPSILON : 1);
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
        if (given.has(Setting.STEP)) {
            return Pace.given(given.get(Setting.STEP, StepSchedule.constant(0)));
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

    private boolean usesMatrix() {
        return algorithm.stepKind == Recipe.StepKind.NEWTON || algorithm.stepKind == Recipe.StepKind.ADAGRAD;
    }
}
