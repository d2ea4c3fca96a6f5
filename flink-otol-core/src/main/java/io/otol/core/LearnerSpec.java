package io.otol.core;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.config.Alerting;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.model.KeyModel;
import io.otol.core.internal.pipeline.DefaultPipeline;
import io.otol.core.internal.pipeline.OptionalStages;
import io.otol.core.internal.pipeline.Pipelines;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.internal.settings.ConfigBuilder;
import io.otol.core.internal.settings.Conflicts;
import io.otol.core.internal.settings.Setting;
import io.otol.core.internal.settings.Settings;
import io.otol.core.internal.stage.Design;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Domain;
import io.otol.core.part.Draws;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Holidays;
import io.otol.core.part.Iterations;
import io.otol.core.part.Loss;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;
import io.otol.core.part.Task;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How to learn: immutable, validated when built, and shared by all keys.
 *
 * <pre>{@code
 * LearnerSpec spec = LearnerSpec.builder().algorithm(Algorithm.D_OGD).radius(10).build();
 * Learner learner = spec.newLearner("store-7");
 * learner.learn(new double[] {0.3, 1.2}, 4.1);
 * double next = learner.predict(new double[] {0.4, 1.1});
 * }</pre>
 */
public final class LearnerSpec implements Serializable {
    private static final long serialVersionUID = 1L;

    private final EnumMap<Setting, Serializable> given;
    private final CustomLearner.@Nullable Factory custom;
    private final @Nullable Draws draws;
    private final transient Algorithm algorithm;
    private final transient Config config;
    private final transient Map<String, String> structure;
    private final transient List<String> notes;
    private final transient Pipelines pipelines;

    private LearnerSpec(
            Map<Setting, Serializable> given, CustomLearner.@Nullable Factory custom, @Nullable Draws draws) {
        this(given, custom, draws, DefaultPipeline::of);
    }

    private LearnerSpec(
            Map<Setting, Serializable> given,
            CustomLearner.@Nullable Factory custom,
            @Nullable Draws draws,
            BiFunction<Config, OptionalStages, Design> maker) {
        this.given = new EnumMap<>(Setting.class);
        this.given.putAll(given);
        this.custom = custom;
        this.draws = draws;
        Settings settings = Settings.of(this.given, custom);
        config = new ConfigBuilder(settings, draws == null ? Draws.hashed() : draws).build();
        algorithm = Algorithm.valueOf(settings.algorithm().name());
        structure = settings.structure();
        notes = List.copyOf(new Conflicts(settings).unused());
        pipelines = new Pipelines(config, Hashing.of(structure.toString()), maker);
    }

    /** For tests: these settings with other stages, which are not serialised. */
    LearnerSpec withStages(BiFunction<Config, OptionalStages, Design> maker) {
        return new LearnerSpec(given, custom, draws, maker);
    }

    private Object readResolve() {
        return new LearnerSpec(given, custom, draws);
    }

    /** With nothing set, it builds {@code auto} for regression. */
    public static Builder builder() {
        return new Builder();
    }

    /** A builder that starts from these settings. */
    public Builder toBuilder() {
        Builder builder = new Builder();
        builder.given.putAll(given);
        builder.custom = custom;
        builder.draws = draws;
        return builder;
    }

    /**
     * A bare learner on arrays. The key, with the seed, sets its random draws.
     *
     * @throws IllegalStateException for {@link Task#MULTICLASS}, which needs a {@link Model}
     */
    public Learner newLearner(String key) {
        if (config.multiclass()) {
            throw new IllegalStateException("a bare learner has no classes by name: use newModel");
        }
        return new Learner(this, key, pipelines.create(key, false));
    }

    /** A learner with named features, intervals and metrics. */
    public Model newModel(String key) {
        return new Model(this, KeyModel.create(pipelines, key));
    }

    /** The one that was given, or else the default. */
    public Algorithm algorithm() {
        return algorithm;
    }

    /** The one that was given, or else the task's default. */
    public Loss loss() {
        return config.loss();
    }

    /** Multiclass if that was given, and else that of the loss. */
    public Task task() {
        return config.task();
    }

    /** The share of labels that a regression's interval is to cover. */
    public double coverage() {
        return config.coverage();
    }

    /** How many steps ahead its models are ready to forecast, and score their forecasts; 0 if that was not given. */
    public int forecastSteps() {
        return config.forecasting().steps();
    }

    /** The levels of the quantiles, ascending, and spelt as they were given. */
    public List<String> quantiles() {
        return List.copyOf(config.forecasting().levels().keySet());
    }

    /** The least label that {@link Builder#bounds} allows; negative infinity if there is none. */
    public double lowerBound() {
        return config.forecasting().bounds().low();
    }

    /** What its models alert on; nothing unless {@link Builder#alerts} or another setting of alerts was given. */
    public Set<Alert.Trigger> alertsOn() {
        Alerting alerting = config.alerting();
        return alerting == null
                ? Set.of()
                : Arrays.stream(Alert.Trigger.values())
                        .filter(trigger -> switch (trigger) {
                            case UP -> alerting.onUp();
                            case DOWN -> alerting.onDown();
                            case SILENCE -> alerting.onSilence();
                        })
                        .collect(Collectors.toUnmodifiableSet());
    }

    /** The zone whose days and hours the seasons follow; empty if that is the offset written in each time. */
    public Optional<ZoneId> zone() {
        return Optional.ofNullable(config.clock().zone());
    }

    /** Whether a new model learns seasons from its events' times. */
    public boolean usesTime() {
        return config.clock().usesTime();
    }

    /** Whether seasons were asked for, and are not just the default. An event without a time is then refused. */
    public boolean needsTime() {
        return config.clock().needsTime();
    }

    /** The settings that were given, by option name. A part of your own shows as its {@code toString()}. */
    public Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        given.forEach((setting, value) ->
                settings.put(setting.option(), value instanceof Loss loss ? loss.name() : value.toString()));
        return settings;
    }

    /** Whether {@link #settings()} says it all, so that {@link Builder#set} can build this spec again. */
    public boolean isBuiltIn() {
        String builtIn = Loss.class.getPackageName();
        return custom == null
                && draws == null
                && given.values().stream()
                        .allMatch(value -> value instanceof Algorithm
                                || value instanceof String
                                || value instanceof Number
                                || value instanceof LabelBounds
                                || value.getClass().getPackageName().equals(builtIn));
    }

    /** The settings, defaults included, that must stay the same for stored state to carry on. */
    public Map<String, String> structure() {
        return structure;
    }

    /** Remarks for the user, such as a setting that this algorithm has no use for. */
    public List<String> notes() {
        return notes;
    }

    Config config() {
        return config;
    }

    Pipelines pipelines() {
        return pipelines;
    }

    @Override
    public String toString() {
        return "LearnerSpec" + settings();
    }

    /** Each method stands for the option of the same name, whose help and default are in {@code docs/options.md}. */
    public static final class Builder {
        private final Map<Setting, Serializable> given = new EnumMap<>(Setting.class);
        private CustomLearner.@Nullable Factory custom;
        private @Nullable Draws draws;

        private Builder() {}

        /** Sets any setting as the command line spells it, such as {@code set("step", "0.5/sqrt(t)")}. */
        public Builder set(String option, String value) {
            Setting setting = Setting.named(option);
            return put(setting, setting.parse(value));
        }

        private Builder spell(Setting setting, Object value) {
            return put(setting, setting.parse(value.toString()));
        }

        private Builder put(Setting setting, Serializable value) {
            given.put(setting, requireNonNull(value, setting.option()));
            return this;
        }

        /** Which learner to run. */
        public Builder algorithm(Algorithm algorithm) {
            return put(Setting.ALGORITHM, algorithm);
        }

        /** Picks the default loss, and must agree with a given one. */
        public Builder task(Task task) {
            return spell(Setting.TASK, task);
        }

        /** What to minimise. See {@link io.otol.core.part.Losses}. */
        public Builder loss(Loss loss) {
            return put(Setting.LOSS, loss);
        }

        /** Whether features and target are standardised as they come. */
        public Builder standardise(boolean standardise) {
            return put(Setting.SCALE, standardise ? "standard" : "none");
        }

        /** Whether the model has an intercept. */
        public Builder intercept(boolean intercept) {
            return spell(Setting.INTERCEPT, intercept);
        }

        /** The share of labels that a regression's interval is to cover. */
        public Builder coverage(double coverage) {
            return spell(Setting.COVERAGE, coverage);
        }

        /** The named features and categories per key; more share hashed slots. */
        public Builder maxFeatures(int count) {
            return spell(Setting.MAX_FEATURES, count);
        }

        /** Keeps the weights in the centred ball of this radius. */
        public Builder radius(double radius) {
            return spell(Setting.RADIUS, radius);
        }

        /** Keeps the weights in this set. See {@link io.otol.core.part.Domains}. */
        public Builder domain(Domain domain) {
            return put(Setting.DOMAIN, domain);
        }

        /** Adds lambda times the weights' squared norm to the loss. */
        public Builder l2(double lambda) {
            return spell(Setting.L2, lambda);
        }

        /** The step in each round. For ONS it is 1/γ. */
        public Builder step(StepSchedule step) {
            return put(Setting.STEP, step);
        }

        /** Construct's step in each of its iterations. */
        public Builder constructStep(StepSchedule step) {
            return put(Setting.CONSTRUCT_STEP, step);
        }

        /** Multiplies {@link #constructStep} in each round. */
        public Builder constructDecay(StepSchedule decay) {
            return put(Setting.CONSTRUCT_DECAY, decay);
        }

        /** How many steps Construct takes in each round. */
        public Builder constructIterations(Iterations iterations) {
            return put(Setting.CONSTRUCT_ITERATIONS, iterations);
        }

        /** The expert source, or the oracle of OT-OGD and OT-OMD. */
        public Builder expertSource(ExpertSource source) {
            return put(Setting.EXPERT_SOURCE, source);
        }

        /** OT-OMD's mirror map. */
        public Builder mirror(MirrorMap mirror) {
            return put(Setting.MIRROR, mirror);
        }

        /** The matrix of ONS and AdaGrad starts at this times the identity. */
        public Builder epsilon(double epsilon) {
            return spell(Setting.EPSILON, epsilon);
        }

        /** Whether ONS and AdaGrad keep their whole matrix, or only its diagonal. */
        public Builder fullMatrix(boolean full) {
            return put(Setting.MATRIX, full ? "full" : "diagonal");
        }

        /** Makes the model a network with one hidden layer of so many units. */
        public Builder hidden(int units) {
            return spell(Setting.HIDDEN, units);
        }

        /** Takes the steps from the algorithm's theorem, given that no gradient's norm exceeds the bound. */
        public Builder theory(double gradientBound) {
            return put(Setting.PRESET, "theory").spell(Setting.GRADIENT_BOUND, gradientBound);
        }

        /** With {@link #theory}, the events per key that OT-OGD and OT-OMD are tuned for. */
        public Builder horizon(long events) {
            return spell(Setting.HORIZON, events);
        }

        /** With the key, it sets the random draws. */
        public Builder seed(long seed) {
            return spell(Setting.SEED, seed);
        }

        /** The seasons to learn: {@code auto}, {@code none}, or some of {@code day,week,year}. */
        public Builder seasons(String seasons) {
            return spell(Setting.SEASONS, seasons);
        }

        /** The zone whose days and hours the seasons follow. */
        public Builder zone(ZoneId zone) {
            return spell(Setting.ZONE, zone);
        }

        /** Whether every key gets boosted trees, or none. Without this only the key "" does, under {@code auto}. */
        public Builder trees(boolean trees) {
            return put(Setting.TREES, trees ? "on" : "off");
        }

        /** Readies a model to forecast so many steps: it keeps a longer history, with features, and scores its own forecasts. */
        public Builder forecast(int steps) {
            return spell(Setting.FORECAST, steps);
        }

        /** Gives each prediction and forecast the quantiles of these levels, such as 0.1 and 0.9. */
        public Builder quantiles(double... levels) {
            return spell(
                    Setting.QUANTILES,
                    Arrays.stream(levels)
                            .mapToObj(level -> Double.isFinite(level)
                                    ? BigDecimal.valueOf(level)
                                            .stripTrailingZeros()
                                            .toPlainString()
                                    : "NaN")
                            .collect(Collectors.joining(",")));
        }

        /** The label's possible range, of which one end may be infinite. A label outside it is refused. */
        public Builder bounds(double low, double high) {
            return spell(
                    Setting.BOUNDS,
                    (low == Double.NEGATIVE_INFINITY ? "" : low) + ":"
                            + (high == Double.POSITIVE_INFINITY ? "" : high));
        }

        /** The holidays, whose effects a regression under {@code auto} learns, with those of the days around them. */
        public Builder holidays(Holidays holidays) {
            return put(Setting.HOLIDAYS, holidays);
        }

        /** Has a regression's model score each label, raise {@link Alert}s, and leave the labels of an incident unlearned. */
        public Builder alerts(Alert.Sensitivity sensitivity) {
            return spell(Setting.SENSITIVITY, sensitivity);
        }

        /** Turns {@link #alerts} on, for these triggers only. */
        public Builder alertOn(Alert.Trigger... triggers) {
            return spell(
                    Setting.ALERT_ON, Arrays.stream(triggers).map(Enum::name).collect(Collectors.joining(",")));
        }

        /** Turns {@link #alerts} on, for differences of at least this size in the label's units. */
        public Builder alertMin(double size) {
            return spell(Setting.ALERT_MIN, size);
        }

        /** Turns {@link #alerts} on, for incidents that have lasted so long. */
        public Builder alertAfter(Duration time) {
            return spell(Setting.ALERT_AFTER, time.toMillis() + "ms");
        }

        /** Turns {@link #alerts} on, with one more while the label is above this limit. */
        public Builder alertAbove(double limit) {
            return spell(Setting.ALERT_ABOVE, limit);
        }

        /** Turns {@link #alerts} on, with one more while the label is below this limit. */
        public Builder alertBelow(double limit) {
            return spell(Setting.ALERT_BELOW, limit);
        }

        /** Opens a limit's alert once the limit is forecast to be passed within this time. */
        public Builder alertAhead(Duration time) {
            return spell(Setting.ALERT_AHEAD, time.toMillis() + "ms");
        }

        /** Replaces the source of random numbers. */
        public Builder draws(Draws draws) {
            this.draws = draws;
            return this;
        }

        /** Your own learner in place of an algorithm. */
        public Builder learner(CustomLearner.Factory factory) {
            this.custom = factory;
            return this;
        }

        /**
         * Checks the settings and resolves their defaults.
         *
         * @throws IllegalArgumentException naming the setting that is missing or in conflict
         */
        public LearnerSpec build() {
            return new LearnerSpec(given, custom, draws);
        }
    }
}
