package io.otol.flink.internal.sql;

import io.otol.core.LearnerSpec;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.Inputs;
import io.otol.flink.internal.job.Learners;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Aggregate;
import java.io.Serializable;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.InputTypeStrategy;
import org.apache.flink.table.types.inference.StaticArgument;
import org.apache.flink.table.types.inference.StaticArgumentTrait;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.ColumnList;
import org.jspecify.annotations.Nullable;

/**
 * One call of the function, as it was planned.
 *
 * @param partition the columns that make the key, or with a global model the group
 * @param filled null unless a bucket without a row counts as 0
 * @param stateTtl zero if models are kept for ever
 */
public record Call(
        RowType table,
        List<Integer> partition,
        Schema schema,
        LearningOptions options,
        @Nullable Bucketing filled,
        Duration stateTtl)
        implements Serializable {
    public static final List<StaticArgument> ARGUMENTS = List.of(
            StaticArgument.table(
                    "input",
                    RowData.class,
                    false,
                    EnumSet.of(
                            StaticArgumentTrait.SET_SEMANTIC_TABLE,
                            StaticArgumentTrait.OPTIONAL_PARTITION_BY,
                            StaticArgumentTrait.PASS_COLUMNS_THROUGH)),
            StaticArgument.scalar("target", DataTypes.DESCRIPTOR(), false),
            StaticArgument.scalar(
                    "options",
                    DataTypes.MAP(DataTypes.STRING(), DataTypes.STRING()).bridgedTo(MapData.class),
                    true));

    private static final int INPUT = 0;
    private static final int TARGET = 1;
    private static final int OPTIONS = 2;

    /** Flink would otherwise convert each row, whatever class the argument declares. It allows this only once a call is planned. */
    public InputTypeStrategy withInternalRows() {
        return InputTypeStrategies.sequence(
                InputTypeStrategies.explicit(DataTypes.of(table).bridgedTo(RowData.class)),
                InputTypeStrategies.ANY,
                InputTypeStrategies.ANY);
    }

    /** The columns that a call adds. It also finds mistakes as soon as a query is validated, if its options can already be read. */
    public static DataType resultType(CallContext context) {
        Optional<Map<String, String>> options = Literals.map(context, OPTIONS);
        List<Column<ResultRow>> columns =
                ResultRow.columns(LearnerSpec.builder().build(), Set.of());
        if (options.isPresent() && context.getTableSemantics(INPUT).isPresent()) {
            // Exports may be large, so they are read only once, for the plan.
            Map<String, String> light = new LinkedHashMap<>(options.get());
            light.keySet().removeAll(Set.of(Options.WARM_START.name(), Options.PRIOR.name()));
            LearningOptions planned = describe(context, light, Duration.ZERO, note -> {}).options;
            columns = ResultRow.columns(
                    planned.spec(), planned.reports().periods().keySet());
        }
        return RowEncoder.type(columns).bridgedTo(RowData.class);
    }

    /** @throws ValidationException naming a wrong option or column */
    public static Call plan(CallContext context, ReadableConfig settings) {
        TableSemantics input = context.getTableSemantics(INPUT).orElseThrow();
        if (input.timeColumn() >= 0 || input.orderByColumns().length > 0) {
            throw mistake("with " + (input.timeColumn() >= 0 ? "on_time" : "ORDER BY")
                    + " Flink would drop late rows in silence: leave it out, and name the column in the option 'time'");
        }
        Map<String, String> options = Literals.map(context, OPTIONS)
                .orElseThrow(() -> mistake("options must be constant texts, as in MAP['time', 'sold_at']"));
        return describe(context, options, settings.get(ExecutionConfigOptions.IDLE_STATE_RETENTION), Notices::give);
    }

    private static Call describe(
            CallContext context, Map<String, String> given, Duration tableTtl, Consumer<String> notes) {
        TableSemantics input = context.getTableSemantics(INPUT).orElseThrow();
        LogicalType type = input.dataType().getLogicalType();
        RowType table = new RowType(Columns.members(type));
        List<Integer> partition =
                Arrays.stream(input.partitionByColumns()).boxed().toList();
        List<String> keys = partition.stream().map(table.getFieldNames()::get).toList();
        try {
            Arguments arguments = CallOptions.parse(given).with(Options.TARGET, target(context));
            arguments = keys.isEmpty() || arguments.has(Options.GLOBAL)
                    ? arguments
                    : arguments.with(Options.KEY, keys.get(0));
            LearnerSpec spec = Learners.spec(arguments);
            spec.notes().forEach(notes);
            Schema asked =
                    new Inputs(arguments, new KafkaAccess(null), notes).eventSchema(Learners.classes(arguments, spec));
            Schema schema = new Columns(table, asked, notes).settle(keys, arguments);
            // The key life's own time to live needs timers, so Flink's serves instead.
            Duration ttl = arguments.find(Options.STATE_TTL).orElse(tableTtl);
            arguments.needs(CallOptions.FILL, spec.task() == Task.REGRESSION, "a number as the target");
            Bucketing filled = arguments
                    .find(CallOptions.FILL)
                    .map(width -> new Bucketing(
                            width, List.of(Aggregate.SUM), spec.zone().orElse(ZoneOffset.UTC)))
                    .orElse(null);
            return new Call(
                    table,
                    partition,
                    schema,
                    options(arguments.without(Options.STATE_TTL), spec, schema, notes),
                    filled,
                    ttl);
        } catch (UsageException e) {
            throw mistake(String.valueOf(e.getMessage()));
        }
    }

    private static LearningOptions options(Arguments given, LearnerSpec spec, Schema schema, Consumer<String> notes) {
        Arguments arguments = given.with(Options.METRICS_EVERY, "0");
        if (given.has(Options.FORECAST) && !given.has(Options.FORECAST_EVERY)) {
            arguments = arguments.with(Options.FORECAST_EVERY, "1");
        }
        // A query that sets neither may replay its labels long after their rows, and they must still find them.
        InputOptions.Timeouts timeouts = given.has(Options.LABEL_TIMEOUT) || given.has(Options.DEFAULT_LABEL)
                ? InputOptions.Timeouts.ROWS
                : InputOptions.Timeouts.CLOCK;
        return Learners.options(arguments, spec, true, ReportOptions.Digesting.NEVER, notes)
                .with(new InputOptions(
                        schema.has(Schema.Trait.TAKES_LATE_LABELS),
                        InputOptions.Order.ARRIVAL,
                        timeouts,
                        Duration.ZERO,
                        null,
                        false,
                        true,
                        null,
                        null));
    }

    private static String target(CallContext context) {
        List<String> names = context.getArgumentValue(TARGET, ColumnList.class)
                .map(ColumnList::getNames)
                .orElse(List.of());
        if (names.size() != 1) {
            throw new UsageException("target takes one column, as in DESCRIPTOR(units)");
        }
        return names.get(0);
    }

    private static ValidationException mistake(String message) {
        return new ValidationException("OTOL_LEARN: " + message);
    }
}
