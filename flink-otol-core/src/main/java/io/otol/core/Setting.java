package io.otol.core;

import io.otol.core.part.Domains;
import io.otol.core.part.Experts;
import io.otol.core.part.Iterations;
import io.otol.core.part.Losses;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;

/** Every setting of a learner that has a spelling as text: its name, help, default and check. */
@SuppressWarnings("ImmutableEnumChecker") // The parsers hold no state.
public enum Setting {
    ALGORITHM(
            "NAME",
            "auto; ot-ogd for a network or a loss that is not convex",
            "auto, ogd, ons, adagrad, omgd, d-ogd, ot-ons, ot-adagrad, ot-ogd or ot-omd.",
            Algorithm::parse),
    TASK(
            "TASK",
            "that of the loss",
            "regression or classification.",
            text -> choice(text, "regression", "classification")),
    LOSS(
            "NAME",
            "squared, or logistic for classification",
            "squared, absolute, huber[:DELTA], quantile[:LEVEL], poisson, cauchy[:SCALE], logistic, hinge or sigmoid.",
            Losses::parse),
    SCALE(
            "HOW",
            "standard",
            "standard standardises features and target as they come; none leaves them.",
            text -> choice(text, "standard", "none")),
    INTERCEPT("BOOL", "true", "Whether the model has an intercept.", text -> choice(text, "true", "false")),
    COVERAGE(
            "SHARE",
            "0.9",
            "The share of labels that a regression's interval covers.",
            text -> number(text, 0.01, 0.999)),
    MAX_FEATURES(
            "N",
            "1024",
            "Named features and categories per key; more share hashed slots.",
            text -> whole(text, 16, 1_000_000)),
    RADIUS("R", "", "Keeps the weights in the centred ball of this radius.", text -> number(text, 1e-30, 1e30)),
    DOMAIN(
            "SET",
            "unbounded",
            "Where the weights stay: unbounded, ball:RADIUS, box:LOW:HIGH or simplex.",
            Domains::parse),
    L2("LAMBDA", "0", "Adds LAMBDA times the weights' squared norm to the loss.", text -> number(text, 0, 1e30)),
    STEP(
            "SCHEDULE",
            "fitted to each event",
            "The step: 0.5, 0.5/sqrt(t) or 0.5/t. For ONS it is 1/gamma.",
            StepSchedule::parse),
    CONSTRUCT_STEP(
            "SCHEDULE",
            "fitted to each event",
            "Construct's step, where t is the inner iteration.",
            StepSchedule::parse),
    CONSTRUCT_DECAY("SCHEDULE", "1", "Multiplies --construct-step, where t is the round.", StepSchedule::parse),
    CONSTRUCT_ITERATIONS(
            "K",
            "100; 10 for a network",
            "Construct's steps per event: a number, t or sqrt(t), at most 10000.",
            Iterations::parse),
    EXPERT_SOURCE(
            "NAME",
            "construct",
            "construct, descent, multi-start[:N], exact, best-forecaster, gaussian[:DEVIATION] or given.",
            Experts::parse),
    MIRROR(
            "MAP",
            "see docs/algorithms.md",
            "OT-OMD's mirror map: euclidean, or entropic to blend forecasters.",
            MirrorMap::parse),
    EPSILON(
            "E",
            "200 for ONS, 1 for AdaGrad",
            "The matrix of ONS and AdaGrad starts at E times the identity.",
            text -> number(text, 1e-30, 1e30)),
    MATRIX(
            "FORM",
            "full up to 64 weights",
            "The matrix of ONS and AdaGrad: full or diagonal.",
            text -> choice(text, "full", "diagonal")),
    HIDDEN(
            "UNITS",
            "0",
            "Makes the model a network with one hidden layer of this many units.",
            text -> whole(text, 0, 1024)),
    PRESET(
            "NAME",
            "",
            "theory takes the steps from the algorithm's theorem, and reports its bound.",
            text -> choice(text, "theory")),
    GRADIENT_BOUND("G", "", "For --preset theory: no gradient's norm exceeds G.", text -> number(text, 1e-30, 1e30)),
    HORIZON(
            "T",
            "",
            "For --preset theory with ot-ogd and ot-omd: the events per key to tune for.",
            text -> whole(text, 1, Long.MAX_VALUE)),
    SEED("N", "0", "Seeds the random draws.", text -> whole(text, Long.MIN_VALUE, Long.MAX_VALUE));

    private final String valueName;
    private final String defaultText;
    private final String help;
    private final Function<String, Serializable> parser;

    Setting(String valueName, String defaultText, String help, Function<String, Serializable> parser) {
        this.valueName = valueName;
        this.defaultText = defaultText;
        this.help = help;
        this.parser = parser;
    }

    /** Its name as an option, without the dashes. */
    public String option() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What stands for its value in help. */
    public String valueName() {
        return valueName;
    }

    /** Its default in words; empty if it has none. */
    public String defaultText() {
        return defaultText;
    }

    public String help() {
        return help;
    }

    /** The setting with this {@link #option()}. */
    public static Setting named(String option) {
        for (Setting setting : values()) {
            if (setting.option().equals(option)) {
                return setting;
            }
        }
        throw new IllegalArgumentException("a learner has no setting '" + option + "'");
    }

    Serializable parse(String text) {
        try {
            return parser.apply(text.strip());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("--" + option() + ": " + e.getMessage(), e);
        }
    }

    private static String choice(String text, String... choices) {
        String lower = text.toLowerCase(Locale.ROOT);
        if (!Arrays.asList(choices).contains(lower)) {
            throw new IllegalArgumentException("'" + text + "' is not one of " + String.join(", ", choices));
        }
        return lower;
    }

    private static Double number(String text, double least, double most) {
        double value =
                text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
        if (!(value >= least && value <= most)) {
            throw new IllegalArgumentException("'" + text + "' is not a "
                    + (least == 1e-30 ? "positive number" : "number from " + least + " to " + most));
        }
        return value;
    }

    private static Long whole(String text, long least, long most) {
        if (text.matches("[-+]?\\d+") && new BigInteger(text).bitLength() < Long.SIZE) {
            long value = Long.parseLong(text);
            if (value >= least && value <= most) {
                return value;
            }
        }
        throw new IllegalArgumentException("'" + text + "' is not a whole number"
                + (least < 0 ? "" : " from " + least + (most < Long.MAX_VALUE ? " to " + most : "")));
    }
}
