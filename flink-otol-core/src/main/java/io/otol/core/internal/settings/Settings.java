package io.otol.core.internal.settings;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.paper.Step;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.MirrorMap;
import java.io.Serializable;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The settings that were given, and the defaults of the others. */
public final class Settings {

    private static final Set<Setting> OF_THEOREM = EnumSet.of(
            Setting.PRESET, Setting.GRADIENT_BOUND, Setting.RADIUS, Setting.DOMAIN, Setting.CONSTRUCT_ITERATIONS);

    private final Map<Setting, Serializable> given;
    final CustomLearner.@Nullable Factory custom;

    /** For {@code auto} with a preset: the settings of the D-OGD whose bound it inherits. */
    final @Nullable Settings guarantor;

    private Settings(
            Map<Setting, Serializable> given, CustomLearner.@Nullable Factory custom, @Nullable Settings guarantor) {
        this.given = given;
        this.custom = custom;

        this.guarantor = guarantor;
    }

    /** Under a preset {@code auto} stays as it is, and the theorem's settings go to a D-OGD beside it. */
    public static Settings of(Map<Setting, Serializable> given, CustomLearner.@Nullable Factory custom) {
        Settings whole = new Settings(given, custom, null);
        if (!whole.followsTheory() || custom != null || whole.algorithm() != AlgorithmParts.AUTO) {
            return whole;
        }
        Map<Setting, Serializable> ofAuto = new EnumMap<>(Setting.class);
        Map<Setting, Serializable> ofTheorem =
                new EnumMap<>(Map.of(Setting.ALGORITHM, AlgorithmParts.D_OGD.toString()));
        given.forEach((setting, value) -> (OF_THEOREM.contains(setting) ? ofTheorem : ofAuto).put(setting, value));
        ofTheorem.put(Setting.LOSS, whole.loss());
        return new Settings(ofAuto, null, new Settings(ofTheorem, null, null));
    }

    /** The algorithm as stored state knows it. */
    private String storedAlgorithm() {
        if (guarantor != null) {
            return "auto with --preset theory" + (guarantor.onSimplex() ? " on the simplex" : "");
        }
        return isCustom() ? "custom" : algorithm().toString();
    }

    boolean hasGuarantor() {
        return guarantor != null;
    }

    boolean has(Setting setting) {
        return given.containsKey(setting);
    }

    boolean is(Setting setting, Object value) {
        return value.equals(given.get(setting));
    }

    /** The given value, or else the default. */
    <T extends Serializable> T get(Setting setting, Class<T> type) {
        return type.cast(has(setting) ? requireNonNull(given.get(setting)) : defaultOf(setting));
    }

    /** Most are the setting's default in words. */
    private Serializable defaultOf(Setting setting) {
        return switch (setting) {
            case ALGORITHM -> loss().isConvex() && hidden() == 0 ? AlgorithmParts.AUTO : AlgorithmParts.OT_OGD;
            case LOSS -> is(Setting.TASK, "classification") || multiclass() ? Losses.logistic() : Losses.squared();
            case SCALE -> followsTheory() || onSimplex() ? "none" : "standard";
            case INTERCEPT -> Boolean.toString(!onSimplex());
            case DOMAIN ->
                has(Setting.RADIUS)
                        ? Domains.ball(number(Setting.RADIUS))
                        : blends() ? Domains.simplex() : Domains.unbounded();
            case EXPERT_SOURCE -> blends() ? Experts.bestForecaster() : Experts.construct();
            case MIRROR -> blends() ? MirrorMap.entropic() : MirrorMap.euclidean();
            case MATRIX -> "default";
            case SEASONS -> algorithm() == AlgorithmParts.AUTO && !isCustom() ? "auto" : "none";
            default -> setting.parse(setting.defaultText());
        };
    }

    double number(Setting setting) {
        return get(setting, Double.class);
    }

    long whole(Setting setting) {
        return get(setting, Long.class);
    }

    public AlgorithmParts algorithm() {
        return AlgorithmParts.parse(get(Setting.ALGORITHM, Serializable.class).toString());
    }

    Loss loss() {
        return get(Setting.LOSS, Loss.class);
    }

    Domain domain() {
        return get(Setting.DOMAIN, Domain.class);
    }

    int hidden() {
        return (int) whole(Setting.HIDDEN);
    }

    int maxFeatures() {
        return (int) whole(Setting.MAX_FEATURES);
    }

    boolean isCustom() {
        return custom != null;
    }

    boolean followsTheory() {
        return has(Setting.PRESET);
    }

    boolean onSimplex() {
        return domain().equals(Domains.simplex());
    }

    boolean intercept() {
        return get(Setting.INTERCEPT, String.class).equals("true");
    }

    boolean scalesFeatures() {
        return get(Setting.SCALE, String.class).equals("standard");
    }

    boolean scalesTarget() {
        return scalesFeatures() && intercept() && !followsTheory() && loss().dependsOnResidualOnly();
    }

    boolean usesMatrix() {
        return algorithm().stepKind == Step.Kind.NEWTON || algorithm().stepKind == Step.Kind.ADAGRAD;
    }

    /** Whether OT-OMD is to blend forecasters by multiplicative weights. */
    boolean blends() {
        if (algorithm() != AlgorithmParts.OT_OMD) {
            return false;
        }
        if (has(Setting.MIRROR)) {
            return is(Setting.MIRROR, MirrorMap.entropic());
        }
        return is(Setting.DOMAIN, Domains.simplex())
                || (is(Setting.SCALE, "none") && !has(Setting.RADIUS) && !has(Setting.DOMAIN) && hidden() == 0);
    }

    /** The settings that stored state cannot outlive, by option name. One more, or another default for one, would make all of it incompatible. */
    public Map<String, String> structure() {
        String scale = !scalesFeatures()
                ? "none"
                : scalesTarget() || !loss().dependsOnResidualOnly() ? "standard" : "standard, features only";
        return Collections.unmodifiableMap(new TreeMap<>(Map.of(
                "algorithm",
                storedAlgorithm(),
                "loss",
                loss().name() + (multiclass() ? ", multiclass" : ""),
                "scale",
                scale,
                "intercept",
                Boolean.toString(intercept()),
                "max-features",
                Integer.toString(maxFeatures()),
                "domain",
                onSimplex() ? "simplex" : "not the simplex",
                "matrix",
                usesMatrix() ? get(Setting.MATRIX, String.class) : "default",
                "hidden",
                Integer.toString(hidden()))));
    }

    boolean multiclass() {
        return is(Setting.TASK, "multiclass");
    }
}
