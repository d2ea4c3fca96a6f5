package io.otol.flink.internal.job;

import io.otol.core.Alert;
import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.Experts;
import io.otol.core.part.Holidays;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.HolidayCalendars;
import io.otol.flink.ModelFiles;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LabelOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ModelOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.state.GroupExports;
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
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** From options to the learner's spec and the learning graph's options. */
public final class Learners {
    private Learners() {}

    public static LearnerSpec spec(Arguments arguments) {
        try {
            LearnerSpec.Builder builder = LearnerSpec.builder();
            if (arguments.has(Options.POSITIVE)) {
                builder.task(Task.CLASSIFICATION);
            }
            if (arguments.has(Options.EXPERT)) {
                builder.expertSource(Experts.given());
            }
            Options.LEARNER.stream()
                    .filter(option -> !option.name().equals(Options.HOLIDAYS.name()))
                    .forEach(option -> arguments.find(option).ifPresent(text -> builder.set(option.name(), text)));
            arguments.find(Options.HOLIDAYS).ifPresent(where -> builder.holidays(holidays(where.strip())));
            arguments.find(Options.FORECAST).ifPresent(steps -> builder.forecast(steps.intValue()));
            if (hasAlerts(arguments)) {
                builder.alerts(Alert.Sensitivity.MEDIUM);
            }
            for (Option<String> option : Options.ALERTING) {
                arguments.needs(option, hasAlerts(arguments), "--alerts or --alertmanager");
                arguments.find(option).ifPresent(text -> builder.set(option.name(), text));
            }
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

    private static boolean hasAlerts(Arguments arguments) {
        return arguments.has(Options.ALERTS) || arguments.has(Options.ALERTMANAGER);
    }

    /** What looks like a code is one, unless a file has that name. */
    private static Holidays holidays(String where) {
        try {
            Path file = Path.of(where);
            if (where.matches("[\\w -]*") && !Files.isRegularFile(file)) {
                return HolidayCalendars.of(where);
            }
            Destinations.checkReadable(Options.HOLIDAYS.flag(), file, where);
            return HolidayCalendars.read(file);
        } catch (IOException | IllegalArgumentException e) {
            throw new UsageException(Options.HOLIDAYS.flag() + ": " + e.getMessage(), e);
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

    /**
     * What the arguments say, before the input is looked at.
     *
     * @param endless whether no end of the input can be waited for
     */
    public static LearningOptions options(
            Arguments arguments,
            LearnerSpec spec,
            boolean endless,
            ReportOptions.Digesting digests,
            Consumer<String> notes) {
        ReportOptions reports = reports(arguments, spec, endless, digests);
        InputOptions input = input(arguments, spec, endless);
        Grouping grouping = grouping(arguments, spec);
        LabelOptions labels = labels(arguments, spec);
        try {
            LearningOptions options =
                    new LearningOptions(spec, input, labels, models(arguments, notes), reports, grouping);
            for (ModelExport model : options.models().warmStart()) {
                if (GroupExports.isGlobal(model)) {
                    GlobalModel.fromBytes(spec, model.state());
                } else {
                    Model.fromBytes(spec, model.key(), model.state(), null);
                    BacklogCodec.read(model);
                }
            }
            return options;
        } catch (IOException | IllegalArgumentException e) {
            throw new UsageException("--warm-start: " + e.getMessage(), e);
        }
    }

    private static @Nullable Grouping grouping(Arguments arguments, LearnerSpec spec) {
        arguments.needs(
                Options.GLOBAL_SHARDS,
                !arguments.has(Options.GLOBAL_BY),
                "to be left out with --global-by, which makes the groups itself");
        Grouping grouping = arguments
                .find(Options.GLOBAL_BY)
                .map(Grouping::by)
                .or(() -> arguments.find(Options.GLOBAL_SHARDS).map(shards -> Grouping.ofShards(shards.intValue())))
                .orElse(arguments.get(Options.GLOBAL) ? Grouping.ALL : null);
        try {
            if (grouping != null) {
                GlobalModel.check(spec);
            }
            return grouping;
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    private static ReportOptions reports(
            Arguments arguments, LearnerSpec spec, boolean endless, ReportOptions.Digesting digests) {
        arguments.needs(Options.MODELS_EVERY, arguments.has(Options.MODELS), "--models");
        arguments.needs(Options.FORECASTS, arguments.has(Options.FORECAST), "--forecast");
        arguments.needs(Options.FORECAST_EVERY, arguments.has(Options.FORECAST), "--forecast");
        arguments.needs(
                Options.FORECAST,
                spec.task() != Task.MULTICLASS,
                "a number or two classes as the target, and not --task multiclass");
        Map<Channel<?>, Long> periods = new HashMap<>();
        Channels.ALL.stream()
                .filter(channel -> arguments.has(Options.of(channel)))
                .forEach(channel -> periods.put(channel, 0L));
        if (arguments.find(Options.ALERTMANAGER).isPresent()) {
            periods.put(Channels.ALERTS, 0L);
            periods.put(Channels.PAGES, 0L);
        }
        // The summary needs the metrics, even if nobody else does.
        periods.put(Channels.METRICS, arguments.get(Options.METRICS_EVERY));
        periods.replace(Channels.MODELS, arguments.find(Options.MODELS_EVERY).orElse(endless ? 1000L : 0L));
        if (arguments.has(Options.FORECAST)) {
            periods.put(
                    Channels.FORECASTS, arguments.find(Options.FORECAST_EVERY).orElse(endless ? 100L : 0L));
        }
        return new ReportOptions(periods, reportKeys(arguments), digests);
    }

    private static List<String> reportKeys(Arguments arguments) {
        arguments.needs(Options.REPORT_KEYS, arguments.has(Options.REPORT), "--report");
        List<String> keys = arguments.find(Options.REPORT_KEYS).orElse(List.of()).stream()
                .map(Names::normal)
                .distinct()
                .toList();
        if (keys.size() > Digest.MOST_NAMED_KEYS) {
            throw new UsageException(
                    "--report-keys takes at most " + Digest.MOST_NAMED_KEYS + " keys, not " + keys.size());
        }
        return keys;
    }

    private static @Nullable Bucketing buckets(Arguments arguments, LearnerSpec spec) {
        arguments.needs(Options.AGGREGATE, arguments.has(Options.EVERY), "--every");
        if (!arguments.has(Options.EVERY)) {
            return null;
        }
        arguments.needs(
                Options.EVERY, spec.task() == Task.REGRESSION, "a number as the target: classes cannot be added up");
        Stream.of(
                        Options.LABELS,
                        Options.LABEL_TIMEOUT,
                        Options.DEFAULT_LABEL,
                        Options.WEIGHT,
                        Options.MEAN,
                        Options.BASELINE,
                        Options.EXPERT)
                .forEach(option -> arguments.needs(option, false, "single events, and --every adds them up"));
        return new Bucketing(
                arguments.get(Options.EVERY),
                arguments.get(Options.AGGREGATE),
                spec.zone().orElse(ZoneOffset.UTC));
    }

    private static InputOptions input(Arguments arguments, LearnerSpec spec, boolean endless) {
        boolean byTime = arguments.get(Options.ORDER).equals("time");
        Stream.of(Options.MAX_DELAY, Options.IDLE_TIMEOUT)
                .forEach(option -> arguments.needs(
                        option,
                        byTime
                                || arguments.has(Options.EVERY)
                                || hasAlerts(arguments)
                                || arguments.has(Options.LABELS)
                                || setsTimeout(arguments),
                        "--order time, --every, --alerts or late labels"));
        return new InputOptions(
                false,
                byTime ? InputOptions.Order.TIME : InputOptions.Order.ARRIVAL,
                InputOptions.Timeouts.CLOCK,
                endless ? arguments.get(Options.IDLE_TIMEOUT).multipliedBy(2) : Duration.ZERO,
                null,
                endless && !arguments.has(Options.MAX_DELAY),
                endless,
                null,
                buckets(arguments, spec));
    }

    private static LabelOptions labels(Arguments arguments, LearnerSpec spec) {
        ClassLabels classes = classes(arguments, spec);
        String text = arguments.find(Options.DEFAULT_LABEL).map(String::strip).orElse(null);
        double label = text == null ? Double.NaN : defaultLabel(text, classes);
        String spelling = text == null || classes == null ? null : ClassLabels.spelling(text);
        return new LabelOptions(
                waitsToTheEnd(arguments) ? LabelOptions.NO_TIMEOUT : arguments.get(Options.LABEL_TIMEOUT),
                arguments.find(Options.LABEL_DELAY).orElse(Duration.ZERO),
                arguments.get(Options.MAX_PENDING),
                label,
                spec.task() == Task.MULTICLASS ? spelling : null,
                classes == null
                        ? ClassNames.UNKNOWN
                        : new ClassNames(classes.positive(), classes.negative()).seeing(label, spelling));
    }

    private static ModelOptions models(Arguments arguments, Consumer<String> notes) throws IOException {
        Map<String, String> meaning = new LinkedHashMap<>();
        for (Option<String> option : List.of(Options.TARGET, Options.KEY, Options.POSITIVE)) {
            arguments.find(option).ifPresent(name -> meaning.put(option.name(), name));
        }
        arguments.needs(Options.PRIOR, arguments.has(Options.WARM_START), "--warm-start");
        List<ModelExport> all = arguments.has(Options.WARM_START) ? exports(arguments, notes) : List.of();
        Map<String, ModelExport> exports = new LinkedHashMap<>();
        all.stream().filter(model -> !GroupExports.isGlobal(model)).forEach(model -> exports.put(model.key(), model));
        String priorKey = arguments.find(Options.PRIOR).orElse(Event.NO_KEY);
        if (arguments.has(Options.PRIOR) && !exports.containsKey(priorKey)) {
            throw new UsageException(
                    "--prior: " + arguments.get(Options.WARM_START) + " has no key " + Names.quote(priorKey)
                            + "; the nearest are " + Names.list(Names.nearest(priorKey, exports.keySet()), 3));
        }
        return new ModelOptions(
                meaning,
                all,
                exports.get(priorKey),
                arguments.find(Options.STATE_TTL).orElse(Duration.ZERO),
                arguments.get(Options.FRESH));
    }

    /** Says what a warm start brings, so that an export of something else does not pass unnoticed. */
    static void describeWarmStart(LearningOptions options, Consumer<String> notes) {
        if (options.models().warmStart().isEmpty()) {
            return;
        }
        List<ModelExport> globals = options.models().warmStart().stream()
                .filter(GroupExports::isGlobal)
                .toList();
        Grouping grouping = options.grouping();
        if (globals.stream()
                .anyMatch(global -> grouping == null || GroupExports.groupOf(global, grouping.description()) == null)) {
            notes.accept("--warm-start has global models of other groups than this run's, which are left out");
        }
        List<String> keys = options.models().warmStart().stream()
                .filter(model -> !GroupExports.isGlobal(model))
                .map(ModelExport::key)
                .filter(key -> !key.equals(Event.NO_KEY))
                .toList();
        notes.accept(
                "--warm-start has " + Numbers.count(options.models().warmStart().size(), "model")
                        + (keys.isEmpty() ? "" : ", for the keys " + Names.list(keys, 3))
                        + (options.models().prior() == null
                                ? "; any other key starts from nothing"
                                : "; a new key starts from the prior"));
        String target = options.models().warmStart().get(0).settings().get("target");
        if (target != null
                && !Names.loose(target)
                        .equals(Names.loose(options.models().meaning().getOrDefault("target", "")))) {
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

    private static List<ModelExport> exports(Arguments arguments, Consumer<String> notes) throws IOException {
        Path file = arguments.get(Options.WARM_START);
        if (!Files.exists(file)
                && arguments.has(Options.FROM_SAVEPOINT)
                && !arguments.has(Options.PRIOR)
                && !arguments.get(Options.FRESH)) {
            notes.accept("--warm-start: " + file
                    + " is gone. The restored models need it no more, but a new key starts from nothing");
            return List.of();
        }
        Destinations.checkReadable("--warm-start", file, file.toString());
        List<ModelExport> models = ModelFiles.read(file);
        if (models.isEmpty()) {
            throw new IOException(file + " holds no model");
        }
        // Events come with their keys in the normal spelling. Where that is taken, a model stays under its own.
        Set<String> taken = models.stream().map(ModelExport::key).collect(Collectors.toSet());
        return models.stream()
                .map(model -> taken.contains(Names.normal(model.key()))
                                || model.key().isBlank()
                                || GroupExports.isGlobal(model)
                        ? model
                        : new ModelExport(
                                Names.normal(model.key()),
                                model.t(),
                                model.settings(),
                                model.structure(),
                                model.intercept(),
                                model.weights(),
                                model.lagWeights(),
                                model.labels(),
                                model.state(),
                                model.backlog(),
                                model.importance(),
                                model.time(),
                                model.leftOut()))
                .toList();
    }

    /** A file's labels are all there, so none is given up unless the user has said when. */
    static boolean waitsToTheEnd(Arguments arguments) {
        return !setsTimeout(arguments)
                && !arguments.get(Options.ORDER).equals("time")
                && arguments.has(Options.INPUT)
                && Stream.of(Options.INPUT, Options.LABELS)
                        .flatMap(option -> arguments.find(option).stream())
                        .noneMatch(LocalInputs::isPipe);
    }

    static boolean setsTimeout(Arguments arguments) {
        return arguments.has(Options.LABEL_TIMEOUT) || arguments.has(Options.DEFAULT_LABEL);
    }
}
