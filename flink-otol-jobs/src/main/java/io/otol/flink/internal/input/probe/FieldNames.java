package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Matches the names in the options with the input's own, whatever their case and spaces. */
final class FieldNames {
    /** Their numbers would pass for months. */
    private static final Pattern NO_MONTH =
            Pattern.compile("q|qtr|quarter|quartal|(iso)?week(no|nr|number|ofyear)?|wk|kw|doy|dayofyear");

    private final String input;
    private final Schema schema;
    private final Set<String> known;
    private final boolean knowsAll;
    private final Consumer<String> warnings;
    private final Map<String, String> spellings = new HashMap<>();

    /** @param knowsAll false if fields may still appear after the sample */
    FieldNames(String input, Schema schema, Set<String> known, boolean knowsAll, Consumer<String> warnings) {
        this.input = input;
        this.schema = schema;
        this.known = known;
        this.knowsAll = knowsAll;
        this.warnings = warnings;
    }

    Schema resolve(boolean needsTarget) {
        FieldRoles naming = schema.fields();
        if (schema.is(Dialect.Layout.INDEXED)) {
            schema.fields().kept().forEach(this::checkIndex);
        }
        if (!schema.has(Schema.Trait.HOLDS_ONLY_LABELS)) {
            resolveAll("features", requireNonNullElse(naming.features(), List.of()));
            resolveAll("ignore", naming.ignored());
            resolveAll("categorical", naming.categorical());
            resolveAll("text", naming.text());
            resolveAll("keep", schema.fields().kept());
        }
        naming.roles().forEach((role, whole) -> {
            for (String name : fieldsIn(role, whole)) {
                if (!name.equals(Role.KAFKA) && !match(name) && isNeeded(role, needsTarget)) {
                    // Without a table's header to go by, a missing default target is an input to be only predicted.
                    complain(role.option(), name, schema.isGiven(role) || schema.is(Dialect.Layout.TABLE));
                }
            }
        });
        return schema.with(naming.spelt(spellings));
    }

    /** A field whose name has a comma in it matches whole. */
    private List<String> fieldsIn(Role role, String name) {
        List<String> listed = FieldRoles.listedIn(role, name);
        if (listed.size() == 1 || schema.is(Dialect.Layout.INDEXED) || find(name) != null) {

            return List.of(name);
        }
        if (listed.contains(Role.KAFKA)) {
            throw new UsageException("--" + role.option() + ": " + Role.KAFKA + " cannot be one of several fields");
        }
        if (role == Role.TIME
                && listed.stream()
                        .anyMatch(part -> NO_MONTH.matcher(Names.loose(part)).matches())) {
            throw new UsageException(
                    "--time takes a year, a month, a day and so on, but no quarter, week or day of the year: write a date, or a quarter as 2026-Q1");
        }
        return listed;
    }

    private void checkIndex(String name) {
        if (!name.matches("0|[1-9]\\d*|qid") && !name.equals(schema.field(Role.TARGET))) {
            throw new UsageException("--keep: " + input + " has no field " + Names.quote(name)
                    + ", but only indices, qid and " + schema.field(Role.TARGET));
        }
    }

    private boolean isNeeded(Role role, boolean needsTarget) {
        if (schema.has(Schema.Trait.HOLDS_ONLY_LABELS)) {
            return role == Role.TARGET || role == Role.ID;
        }
        return role == Role.TARGET ? needsTarget : schema.isGiven(role);
    }

    private void resolveAll(String option, List<String> names) {
        for (String name : names) {
            if (!match(name)) {
                complain(option, name, true);
            }
        }
    }

    /** Notes the name's spelling, which is its own if no field has it, and returns whether one does. */
    private boolean match(String name) {
        String found = find(name);
        spellings.put(name, requireNonNullElse(found, name));
        return found != null;
    }

    private @Nullable String find(String name) {
        if (known.contains(name)
                || (name.equals(schema.field(Role.EXPERT))
                        && known.stream().anyMatch(path -> path.startsWith(name + ".")))) {
            return name;
        }
        String loose = Names.loose(name);
        List<String> alike =
                known.stream().filter(path -> Names.loose(path).equals(loose)).toList();
        if (alike.isEmpty() && !schema.fields().roles().containsValue(name)) {
            alike = known.stream()
                    .filter(path -> Names.loose(schema.featureName(path)).equals(loose))
                    .toList();
        }
        if (alike.size() > 1) {
            String doubt = Names.quote(name) + " could be any of " + Names.list(alike, 4);
            if (!schema.has(Schema.Trait.REMEMBERS_SPELLINGS)) {
                throw new UsageException(doubt + ": spell it exactly");
            }
            warnings.accept(doubt + "; the job keeps the spelling that it has stored");
            return null;
        }
        return alike.isEmpty() ? null : alike.get(0);
    }

    private void complain(String option, String name, boolean certain) {
        if (known.isEmpty()) {
            return;
        }
        String nearest = "; the nearest are " + Names.list(Names.nearest(name, known), 3);
        if (knowsAll && certain && !schema.has(Schema.Trait.REMEMBERS_SPELLINGS)) {
            throw new UsageException("--" + option + ": " + input + " has no field " + Names.quote(name) + nearest);
        }
        warnings.accept(
                "--" + option + ": the first records of " + input + " have no field " + Names.quote(name) + nearest);
    }
}
