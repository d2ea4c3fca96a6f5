package io.otol.core.internal.settings;

import static io.otol.core.internal.settings.SettingText.choice;
import static io.otol.core.internal.settings.SettingText.number;
import static io.otol.core.internal.settings.SettingText.whole;

import io.otol.core.internal.config.Forecasting;
import io.otol.core.part.Domains;
import io.otol.core.part.Experts;
import io.otol.core.part.Iterations;
import io.otol.core.part.Losses;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Every setting of a learner that has a spelling as text: its name, default, help and check. */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
public enum Setting {
    ALGORITHM(
            "NAME",
            "auto; ot-ogd for a network or a loss that is not convex",
            "auto, ogd, ons, adagrad, omgd, d-ogd, ot-ons, ot-adagrad, ot-ogd or ot-omd.",
            text -> AlgorithmParts.parse(text).toString()),
    TASK(
            "TASK",
            "that of the loss",
            "regression, classification, or multiclass for more than two classes.",
            text -> choice(text, "regression", "classification", "multiclass")),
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
            "Named features and categories per key; more share hashed slots, or under auto categories get sparse weights.",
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
            "theory reports a bound on D-Regret, and gives a named algorithm its theorem's steps.",
            text -> choice(text, "theory")),
    GRADIENT_BOUND("G", "", "For --preset theory: no gradient's norm exceeds G.", text -> number(text, 1e-30, 1e30)),
    HORIZON(
            "T",
            "",
            "For --preset theory with ot-ogd and ot-omd: the events per key to tune for.",
            text -> whole(text, 1, Long.MAX_VALUE)),
    SEED("N", "0", "Seeds the random draws.", text -> whole(text, Long.MIN_VALUE, Long.MAX_VALUE)),
    SEASONS(
            "WHICH",
            "auto for the algorithm auto, else none",
            "The seasons to learn from each event's time: auto, none, or some of day,week,year.",
            SettingText::seasons),
    ZONE(
            "ID",
            "the offset written in each time, else UTC",
            "The zone whose days and hours the seasons follow, such as Europe/Berlin.",
            SettingText::zone),
    TREES(
            "WHEN",
            "auto",
            "Boosted trees that correct the linear model: on, off, or auto for the algorithm auto without a key.",
            text -> choice(text, "auto", "on", "off")),
    FORECAST(
            "N",
            "",
            "Forecasts each key's next N steps, and scores such forecasts as their labels come.",
            text -> whole(text, 1, Forecasting.MOST_STEPS)),
    QUANTILES(
            "A,B",
            "",
            "Adds these quantiles, such as 0.1,0.5,0.9, to each prediction and forecast.",
            SettingText::levels),
    BOUNDS(
            "LOW:HIGH",
            "",
            "The label's possible range, such as 0:100 or 0:. A label outside it is rejected.",
            SettingText::bounds),
    HOLIDAYS("WHERE", "", "The holidays of a country or region, such as US or DE-BY; or a file of date,name.", text -> {
        throw new IllegalArgumentException("the core knows no calendars: give Builder.holidays one for '" + text + "'");
    }),
    SENSITIVITY(
            "HOW",
            "medium",
            "With --alerts, how readily one opens: low, medium or high.",
            text -> choice(text, "low", "medium", "high")),
    ALERT_ON(
            "A,B",
            "up,down,silence",
            "With --alerts, what to alert on: some of up, down and silence.",
            text -> SettingText.someOf(text, "up", "down", "silence")),
    ALERT_MIN(
            "SIZE",
            "0",
            "With --alerts, the least difference that is worth one, in the label's units.",
            text -> number(text, 0, 1e30)),
    ALERT_AFTER(
            "TIME", "0s", "With --alerts, open one only once its incident has lasted so long.", SettingText::duration),
    ALERT_ABOVE("X", "none", "With --alerts, also open one while the label is above this limit.", SettingText::limit),
    ALERT_BELOW("X", "none", "With --alerts, also open one while the label is below this limit.", SettingText::limit),
    ALERT_AHEAD(
            "TIME",
            "0s",
            "With --alert-above or --alert-below, open it once the limit is forecast to be passed within this time.",
            SettingText::duration);

    /** Each of these turns alerts on. */
    public static final List<Setting> OF_ALERTS =
            List.of(SENSITIVITY, ALERT_ON, ALERT_MIN, ALERT_AFTER, ALERT_ABOVE, ALERT_BELOW, ALERT_AHEAD);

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

    /** What it means, in a sentence. */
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

    public Serializable parse(String text) {
        try {
            return parser.apply(text.strip());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("--" + option() + ": " + e.getMessage(), e);
        }
    }
}
