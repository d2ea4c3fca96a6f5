package io.otol.flink.internal.sql;

import io.otol.flink.internal.input.probe.Probe;
import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.MapType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.StructuredType;
import org.jspecify.annotations.Nullable;

/** Completes a schema from a table's columns, as a probe does from an input's first records. */
final class Columns {
    private static final String INPUT = "the input table";

    private final RowType table;

    private final Consumer<String> notes;
    /** Every column, and every field of a row inside one. */
    private final Map<String, LogicalType> types = new LinkedHashMap<>();

    private Schema schema;

    Columns(RowType table, Schema schema, Consumer<String> notes) {
        this.table = table;
        this.schema = schema;
        this.notes = notes;
        add("", table);
    }

    /** Those of a row or of a structured type; of any other type, none. */
    static List<RowType.RowField> members(LogicalType type) {
        if (type instanceof StructuredType structured) {
            return structured.getAttributes().stream()
                    .map(member -> new RowType.RowField(member.getName(), member.getType()))
                    .toList();
        }
        return type instanceof RowType row ? row.getFields() : List.of();
    }

    private void add(String prefix, LogicalType row) {
        for (RowType.RowField member : members(row)) {
            types.put(prefix + member.getName(), member.getType());
            add(prefix + member.getName() + ".", member.getType());
        }
    }

    /** @param keys the columns of {@code PARTITION BY} */
    Schema settle(List<String> keys, Arguments arguments) {
        boolean isGlobal = arguments.has(Options.GLOBAL);
        FieldRoles fields = keys.isEmpty() && !isGlobal ? schema.fields().withRole(Role.KEY, null) : schema.fields();
        schema = schema.with(fields.withFeatures(
                fields.features(),
                Stream.concat(fields.ignored().stream(), keys.stream().skip(isGlobal ? keys.size() : 1))
                        .toList()));
        Probe probe = new Probe(INPUT, schema, true, null, notes);
        probe.declared(paths());
        schema = probe.schema();
        if (keys.contains(schema.field(Role.TARGET))) {
            throw new UsageException("the target is also in PARTITION BY");
        }
        findTime(
                schema.timeNeededBy() != null
                        ? schema.timeNeededBy()
                        : Stream.of(Options.FORECAST, Options.HOLIDAYS, CallOptions.FILL)
                                .filter(arguments::has)
                                .map(Option::flag)
                                .findFirst()
                                .orElse(null));
        types.forEach(this::checkType);
        boolean hasId = types.containsKey(schema.field(Role.ID));
        List.of(Options.LABEL_TIMEOUT, Options.DEFAULT_LABEL)
                .forEach(option -> arguments.needs(option, hasId, "a column 'id', or --id to name another"));

        if (schema.fields().features() == null
                && !hasId
                && table.getFields().stream()
                        .noneMatch(column -> schema.isFeature(column.getName()) && !isDate(column.getType()))) {
            schema = schema.with(
                    schema.fields().withFeatures(List.of(), schema.fields().ignored()));
        }
        return schema.with(Schema.Trait.TAKES_LATE_LABELS, hasId);
    }

    /** What a map or an array holds is known only by the row, so any name inside one is believed. */
    private Set<String> paths() {
        Set<String> paths = new LinkedHashSet<>(types.keySet());
        types.forEach((path, type) -> {
            if (type instanceof MapType || type instanceof ArrayType) {
                schema.namedFields()
                        .filter(name -> schema.lists(List.of(path), name))
                        .forEach(paths::add);
            }
        });
        return paths;
    }

    private void findTime(@Nullable String neededBy) {
        if (schema.has(Schema.Trait.IGNORES_TIME)
                || schema.isGiven(Role.TIME)
                || types.containsKey(schema.field(Role.TIME))) {
            return;
        }
        // A time attribute of the processing time is not worth the seasons, and would differ in a replay.
        List<String> dates = table.getFields().stream()
                .filter(column -> isMoment(column.getType())
                        && !column.getType().asSummaryString().contains("PROCTIME"))
                .map(RowType.RowField::getName)
                .filter(name -> schema.namedFields().noneMatch(name::equals))
                .toList();
        if (dates.size() == 1) {
            schema = schema.with(schema.fields().withRole(Role.TIME, dates.get(0)));
            notes.accept(Names.quote(dates.get(0))
                    + " is the only column of dates, and is taken for the time; --time none leaves it out");
        } else if (neededBy != null) {
            throw new UsageException(neededBy + " needs a time: name its column with --time");
        }
    }

    private void checkType(String path, LogicalType type) {
        Role role = schema.roleOf(path);
        String column = Names.quote(path) + " is " + type.asSummaryString();
        if (role != null && role != Role.EXPERT && (role != Role.TIME || schema.readsTime())) {
            boolean fits = switch (role) {
                case KEY, ID -> isPlain(type) || isDate(type);
                case TIME ->
                    isMoment(type)
                            || (isDate(type) && schema.fields().parts().containsKey(Role.TIME))
                            || type.isAnyOf(LogicalTypeFamily.NUMERIC, LogicalTypeFamily.CHARACTER_STRING);
                default -> isPlain(type);
            };
            if (!fits) {
                throw new UsageException("the " + role.option() + " " + column
                        + ", which cannot serve as one: CAST it, or name another");
            }
            if (role == Role.TIME && isMoment(type) && schema.values().timeFormat() != null) {
                throw new UsageException("--time-format is for texts and numbers, and " + column);
            }
        } else if (schema.isFeature(path) && members(type).isEmpty() && !isReadable(type)) {
            throw new UsageException(column + ", which cannot be learned from: CAST it, or leave it out with --ignore");
        }
    }

    static boolean isReadable(LogicalType type) {
        return isPlain(type)
                || isDate(type)
                || ((type instanceof ArrayType
                                || !members(type).isEmpty()
                                || (type instanceof MapType map && isPlain(map.getKeyType())))
                        && type.getChildren().stream().allMatch(Columns::isReadable));
    }

    private static boolean isPlain(LogicalType type) {
        return type.isAnyOf(LogicalTypeFamily.NUMERIC, LogicalTypeFamily.CHARACTER_STRING)
                || type.is(LogicalTypeRoot.BOOLEAN);
    }

    static boolean isDate(LogicalType type) {
        return type.is(LogicalTypeFamily.DATETIME);
    }

    private static boolean isMoment(LogicalType type) {
        return isDate(type) && !type.is(LogicalTypeFamily.TIME);
    }
}
