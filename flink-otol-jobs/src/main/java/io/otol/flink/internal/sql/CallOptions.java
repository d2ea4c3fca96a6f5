package io.otol.flink.internal.sql;

import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.job.option.Section;
import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line's options that a call takes. */
final class CallOptions {
    static final Option<BucketWidth> FILL =
            new Option<>("fill", "TIME", null, "", "Learn 0 for each bucket without a row.", Options.EVERY.parser());

    private static final Map<Option<?>, String> IN_SQL = Map.of(
            Options.TARGET,
            "name it in target => DESCRIPTOR(...)",
            Options.GLOBAL_BY,
            "set 'global', and use PARTITION BY",
            Options.LABELS,
            "add the labels to the input with UNION ALL",
            Options.ORDER,
            "rows are learned as they arrive",
            Options.EVERY,
            "add the rows up with TUMBLE, and set 'fill'",
            Options.WIDE,
            "make a row of each value with UNNEST",
            Options.KEEP,
            "every column is passed through",
            Options.METRICS,
            "select dRegret, dcRisk and loss",
            Options.REJECTED,
            "select rejected",
            Options.FORECASTS,
            "select forecasts");

    private static final Map<String, Option<?>> TAKEN = Stream.of(
                    Section.FIELDS.options(),
                    Options.LEARNER,
                    Options.ALERTING,
                    ResultRow.OPTIONAL.stream()
                            .map(channel -> Option.flag(channel.name(), channel.help()))
                            .toList(),
                    List.of(
                            FILL,
                            Options.GLOBAL,
                            Options.MISSING,
                            Options.DECIMAL,
                            Options.LABEL_TIMEOUT,
                            Options.LABEL_DELAY,
                            Options.DEFAULT_LABEL,
                            Options.MAX_PENDING,
                            Options.FORECAST,
                            Options.FORECAST_EVERY,
                            Options.STATE_TTL,
                            Options.FRESH,
                            Options.WARM_START,
                            Options.PRIOR))
            .<Option<?>>flatMap(List::stream)
            .filter(option -> !IN_SQL.containsKey(option))
            .collect(Collectors.toMap(Option::name, option -> option, (first, second) -> first, TreeMap::new));

    private CallOptions() {}

    /** @throws UsageException for an unknown name or a wrong value */
    static Arguments parse(Map<String, String> given) {
        Arguments arguments = Arguments.NONE;
        for (Map.Entry<String, String> entry : given.entrySet()) {
            Option<?> option = named(entry.getKey().strip().replaceFirst("^--", ""));
            arguments = arguments.with(option, entry.getValue());
            // A flag that is off counts as absent, since a channel's option is otherwise only looked for.
            if (arguments.get(option).equals(false)) {
                arguments = arguments.without(option);
            }
        }
        boolean isGlobal = arguments.has(Options.GLOBAL);
        if (arguments.has(Options.KEY) != isGlobal) {
            throw new UsageException(
                    isGlobal
                            ? "with 'global' the partition is the group, so name the key's columns in the option 'key'"
                            : "there is no option 'key' in SQL: use PARTITION BY");
        }
        if (isGlobal && (arguments.has(Options.LABEL_DELAY) || arguments.has(Options.DEFAULT_LABEL))) {
            for (Option<?> option : List.of(Options.ALERTS, Options.FORECAST)) {
                arguments.needs(
                        option,
                        false,
                        "a row of its own key, and with 'global' a held-back label is learned at another key's row");
            }
        }
        return arguments;
    }

    private static Option<?> named(String name) {
        Option<?> option = TAKEN.get(name);
        if (option != null) {
            return option;
        }
        throw new UsageException("there is no option " + Names.quote(name)
                + IN_SQL.entrySet().stream()
                        .filter(other -> other.getKey().name().equals(name))
                        .map(other -> " in SQL: " + other.getValue())
                        .findAny()
                        .orElseGet(() -> "; the nearest are " + Names.list(Names.nearest(name, TAKEN.keySet()), 3)));
    }
}
