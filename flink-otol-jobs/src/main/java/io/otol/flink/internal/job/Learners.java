package io.otol.flink.internal.job;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.Experts;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.ModelFiles;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.life.LearningOptions;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** From options to the learner's spec and the learning graph's options. */
public final class Learners {
    private Learners() {}

    /** The spec that the options describe, or a {@link UsageException}. */
    public static LearnerSpec spec(Arguments arguments) {
        try {
            LearnerSpec.Builder builder = LearnerSpec.builder();
            if (arguments.has(Options.POSITIVE)) {
                builder.task(Task.CLASSIFICATION);
            }
            if (arguments.has(Options.EXPERT)) {
                builder.expertSource(Experts.given());
            }
            Options.LEARNER.forEach(
                    option -> arguments.find(option).ifPresent(text -> builder.set(option.name(), text)));
            LearnerSpec spec = builder.build();
            arguments.needs(Options.POSITIVE, spec.task() == Task.CLASSIFICATION, "--task classification");
            arguments.needs(
                    Options.BASELINE_AS,
                    spec.task() == Task.CLASSIFICATION && arguments.has(Options.BASELINE),
                    "--baseline and --task classification");
            arguments.needs(Options.NEGATIVE, arguments.has(Options.POSITIVE), "--positive");
            return spec;
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Null for regression. */
    public static @Nullable ClassLabels classes(Arguments arguments, LearnerSpec spec) {
        return spec.task() == Task.REGRESSION
                ? null
                : spec.task() == Task.MULTICLASS
                        ? ClassLabels.MANY
                        : new ClassLabels(
                                arguments
                                        .find(Options.POSITIVE)
                                        .map(String::strip)
                                        .orElse(null),
                                arguments
                                        .find(Options.NEGATIVE)
                                        .map(String::strip)
                                        .orElse(null));
    }

    /** @param endless whether no end of the input can be waited for */
    public static LearningOptions options(
            Arguments arguments, LearnerSpec spec, boolean endless, Consumer<String> notes) {
        LearningOptions options = new LearningOptions(spec);
        options.digests = true;
        options.endless = endless;
        options.metricsEvery = arguments.get(Options.METRICS_EVERY);
        options.exportsModels = arguments.has(Options.MODELS);
        arguments.needs(Options.MODELS_EVERY, options.exportsModels, "--models");
        options.modelsEvery =
                arguments.find(Options.MODELS_EVERY).orElse(endless && options.exportsModels ? 1000L : 0L);
        arguments.needs(Options.FORECASTS, arguments.has(Options.FORECAST), "--forecast");
        arguments.needs(Options.FORECAST_EVERY, arguments.has(Options.FORECAST), "--forecast");
        options.forecastSteps = arguments.find(Options.FORECAST).orElse(0L).intValue();
        options.forecastEvery = arguments.find(Options.FORECAST_EVERY).orElse(endless ? 100L : 0L);
        arguments.needs(
                Options.FORECAST,
                spec.task() != Task.MULTICLASS,
                "a number or two classes as the target, and not --task multiclass");
        options.labelDelay = arguments.find(Options.LABEL_DELAY).orElse(Duration.ZERO);
        options.renews = arguments.get(Options.RENEW);
        options.labelTimeout = arguments.get(Options.LABEL_TIMEOUT);
        options.maxPending = arguments.get(Options.MAX_PENDING);
        options.ordersByTime = arguments.get(Options.ORDER).equals("time");
        arguments.needs(Options.MAX_DELAY, options.ordersByTime, "--order time");
        arguments.needs(Options.IDLE_TIMEOUT, options.ordersByTime, "--order time");
        options.idleFlush = endless ? arguments.get(Options.IDLE_TIMEOUT).multipliedBy(2) : Duration.ZERO;
        options.stateTtl = arguments.find(Options.STATE_TTL).orElse(Duration.ZERO);
        options.startsAfresh = arguments.get(Options.FRESH);
        options.assumesMargins = spec.task() == Task.CLASSIFICATION && !arguments.has(Options.BASELINE_AS);
        ClassLabels classes = classes(arguments, spec);
        options.classNames =
                classes == null ? ClassNames.UNKNOWN : new ClassNames(classes.positive(), classes.negative());
        arguments.find(Options.DEFAULT_LABEL).map(String::strip).ifPresent(text -> {
            options.defaultLabel = defaultLabel(text, classes);
            options.defaultClass = spec.task() == Task.MULTICLASS ? ClassLabels.spelling(text) : null;
            options.classNames = classes == null
                    ? options.classNames
                    : options.classNames.seeing(options.defaultLabel, ClassLabels.spelling(text));
        });
        options.meaning = new LinkedHashMap<>();
        for (Option<String> option : List.of(Options.TARGET, Options.KEY, Options.POSITIVE)) {
            arguments.find(option).ifPresent(name -> options.meaning.put(option.name(), name));
        }
        arguments.needs(Options.PRIOR, arguments.has(Options.WARM_START), "--warm-start");
        arguments.find(Options.WARM_START).ifPresent(file -> {
            if (Files.exists(file)
                    || !arguments.has(Options.FROM_SAVEPOINT)
                    || arguments.has(Options.PRIOR)
                    || options.startsAfresh) {
                warmStart(file, arguments, options);
            } else {
                notes.accept("--warm-start: " + file
                        + " is gone. The restored models need it no more, but a new key starts from nothing");
            }
        });
        return options;
    }

    /** Says what a warm start brings, so that an export of something else does not pass unnoticed. */
    static void describeWarmStart(LearningOptions options, Consumer<String> notes) {
        if (options.warmStart.isEmpty()) {
            return;
        }
        List<String> keys = options.warmStart.stream()
                .map(ModelExport::key)
                .filter(key -> !key.equals(Event.NO_KEY))
                .toList();
        notes.accept("--warm-start has " + Numbers.count(options.warmStart.size(), "model")
                + (keys.isEmpty() ? "" : ", for the keys " + Names.list(keys, 3))
                + (options.prior == null
                        ? "; any other key starts from nothing"
                        : "; a new key starts from the prior"));
        String target = options.warmStart.get(0).settings().get("target");
        if (target != null && !Names.loose(target).equals(Names.loose(options.meaning.getOrDefault("target", "")))) {
            notes.accept(
                    "those models learned to predict " + Names.quote(target) + ", which is not this run's --target");
        }
    }

    private static double defaultLabel(String text, @Nullable ClassLabels classes) {
        try {
            double label = classes == null ? Numbers.parse(text, false) : classes.parse(text);
            if (!Double.isFinite(label)) {
                throw new RefusedException(Names.quote(text) + " is not a number");
            }
            return label;
        } catch (RefusedException e) {
            throw new UsageException("--default-label: " + e.getMessage(), e);
        }
    }

    private static void warmStart(Path file, Arguments arguments, LearningOptions options) {
        Destinations.checkReadable("--warm-start", file, file.toString());
        try {
            Map<String, ModelExport> latest = new LinkedHashMap<>();
            ModelFiles.read(file).forEach(model -> latest.put(model.key(), model));
            if (latest.isEmpty()) {
                throw new IOException(file + " holds no model");
            }
            options.prior = latest.get(arguments.find(Options.PRIOR).orElse(Event.NO_KEY));
            if (options.prior == null && arguments.has(Options.PRIOR)) {
                String key = arguments.get(Options.PRIOR);
                throw new UsageException("--prior: " + file + " has no key " + Names.quote(key) + "; the nearest are "
                        + Names.list(Names.nearest(key, latest.keySet()), 3));
            }
            options.warmStart = List.copyOf(latest.values());
            options.checkWarmStart();
            latest.values().forEach(model -> Model.fromBytes(options.spec, model.key(), model.state(), null));
            latest.values().forEach(Backlog::of);
        } catch (IOException | IllegalArgumentException e) {
            throw new UsageException("--warm-start: " + e.getMessage(), e);
        }
    }
}
