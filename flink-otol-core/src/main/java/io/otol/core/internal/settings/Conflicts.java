package io.otol.core.internal.settings;

import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.Trust;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Finds the settings that do not go together. */
public final class Conflicts {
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

    private final Settings given;
    private final AlgorithmParts algorithm;
    private final Loss loss;
    private final int hidden;

    public Conflicts(Settings given) {
        this.given = given;
        algorithm = given.algorithm();
        loss = given.loss();
        hidden = given.hidden();
    }

    /** @throws IllegalArgumentException naming the first conflict */
    void check() {
        Domain domain = given.domain();
        boolean scales = given.scalesFeatures();
        boolean intercept = given.intercept();
        String task = loss.task().name().toLowerCase(Locale.ROOT);
        require(
                !given.has(Setting.TASK)
                        || given.is(Setting.TASK, task)
                        || (given.multiclass() && loss.task() == Task.CLASSIFICATION),
                "--loss " + loss.name() + " is for " + task + ", which conflicts with --task");
        require(
                !given.multiclass() || !given.is(Setting.EXPERT_SOURCE, Experts.given()),
                "--task multiclass has weights for each class, so it takes no given expert");
        require(
                !given.is(Setting.TREES, "on") || !(given.followsTheory() || given.blends()),
                "--trees on goes neither with --preset theory nor with blending forecasters");
        checkForecasting();
        require(!given.has(Setting.RADIUS) || !given.has(Setting.DOMAIN), "give --radius or --domain, not both");
        require(
                !given.has(Setting.CONSTRUCT_DECAY) || given.has(Setting.CONSTRUCT_STEP),
                "--construct-decay needs --construct-step");
        if (given.isCustom()) {
            require(
                    !given.has(Setting.ALGORITHM)
                            && hidden == 0
                            && TUNING.stream().noneMatch(given::has),
                    "a custom learner takes no algorithm, domain or steps");
        } else if (algorithm == AlgorithmParts.AUTO) {
            for (Setting setting : TUNING) {
                require(
                        !given.has(setting),
                        "auto tunes itself and takes no --" + setting.option()
                                + ": name another --algorithm, such as d-ogd");
            }
            require(
                    scales && intercept,
                    "auto needs its scaling and intercept: name another --algorithm, such as d-ogd");
            require(!given.hasGuarantor() || !given.multiclass(), "--preset theory has no bound for --task multiclass");
            require(loss.isConvex() && hidden == 0, "auto is linear and needs a convex loss: use --algorithm ot-ogd");
        }
        if (given.blends()) {
            require(domain.equals(Domains.simplex()), "--mirror entropic works on --domain simplex only");
            require(
                    !scales && !intercept,
                    "blending forecasters takes them as they are: leave out --scale standard and --intercept true");
        }
        require(
                hidden == 0
                        || !(domain.equals(Domains.simplex())
                                || given.is(Setting.EXPERT_SOURCE, Experts.given())
                                || given.is(Setting.EXPERT_SOURCE, Experts.bestForecaster())),
                "a network (--hidden) takes neither the simplex, nor a given expert, nor best-forecaster");
        require(
                !given.is(Setting.EXPERT_SOURCE, Experts.bestForecaster()) || domain.equals(Domains.simplex()),
                "best-forecaster needs --domain simplex");
        if (given.has(Setting.PRESET)) {
            checkTheory(domain);
        } else {
            require(
                    !given.has(Setting.GRADIENT_BOUND) && !given.has(Setting.HORIZON),
                    "--gradient-bound and --horizon belong to --preset theory");
        }
    }

    private void checkForecasting() {
        for (Setting setting : List.of(Setting.QUANTILES, Setting.BOUNDS, Setting.HOLIDAYS)) {
            require(
                    !given.has(setting) || loss.task() == Task.REGRESSION,
                    "--" + setting.option() + " is for labels that are numbers, and these are classes");
        }
        require(
                !given.has(Setting.HOLIDAYS)
                        || (algorithm == AlgorithmParts.AUTO
                                && !given.isCustom()
                                && !given.is(Setting.SEASONS, "none")),
                "--holidays needs --algorithm auto, with its seasons");
    }

    private void checkTheory(Domain domain) {
        for (Setting setting : List.of(Setting.STEP, Setting.CONSTRUCT_STEP, Setting.EPSILON)) {
            require(!given.has(setting), "--preset theory sets --" + setting.option() + " itself: leave it out");
        }
        require(Double.isFinite(domain.diameter(1)), "--preset theory needs --radius or a bounded --domain");
        require(given.has(Setting.GRADIENT_BOUND), "--preset theory needs --gradient-bound");
        require(
                given.has(Setting.HORIZON) || algorithm.trust != Trust.INTERPOLATE,
                "--preset theory with " + algorithm + " needs --horizon");
        require(
                loss.isConvex() || algorithm.trust == Trust.INTERPOLATE,
                "only the theorems of ot-ogd and ot-omd cover a loss that is not convex");
        require(hidden == 0, "--preset theory needs each round's exact least loss, which a network (--hidden) hides");
        require(
                given.number(Setting.L2) == 0 || !Double.isNaN(domain.ballRadius()),
                "--preset theory with --l2 needs a ball (--radius)");
        require(
                algorithm != AlgorithmParts.OT_ONS || !given.is(Setting.MATRIX, "diagonal"),
                "the theorem of ot-ons needs --matrix full");
    }

    /** Remarks on settings that have no effect. */
    public List<String> unused() {
        List<String> notes = new ArrayList<>();
        noteUnused(notes, algorithm.stepKind == Step.Kind.NONE, Setting.STEP);
        noteUnused(
                notes,
                algorithm.trust == Trust.NONE,
                Setting.CONSTRUCT_STEP,
                Setting.CONSTRUCT_ITERATIONS,
                Setting.EXPERT_SOURCE);
        noteUnused(notes, !given.usesMatrix(), Setting.EPSILON, Setting.MATRIX);
        noteUnused(notes, algorithm != AlgorithmParts.OT_OMD, Setting.MIRROR);
        return notes;
    }

    private void noteUnused(List<String> notes, boolean unused, Setting... settings) {
        for (Setting setting : settings) {
            if (unused && given.has(setting)) {
                notes.add(algorithm + " has no use for --" + setting.option());
            }
        }
    }

    public static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
