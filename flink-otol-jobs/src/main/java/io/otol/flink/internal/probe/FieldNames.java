package io.otol.flink.internal.probe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.decode.Format;
import io.otol.flink.internal.decode.Role;
import io.otol.flink.internal.decode.Schema;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Matches the names in the options with the input's own, whatever their case and spaces. */
final class FieldNames {
    private final String input;
    private final Schema schema;
    private final Set<String> known;
    private final boolean knowsAll;
    private final Consumer<String> warnings;

    /** @param knowsAll false if fields may still appear after the sample */
    FieldNames(String input, Schema schema, Set<String> known, boolean knowsAll, Consumer<String> warnings) {
        this.input = input;
        this.schema = schema;
        this.known = known;
        this.knowsAll = knowsAll;
        this.warnings = warnings;
    }

    void resolve(boolean needsTarget) {
        if (!schema.holdsOnlyLabels) {
            schema.features = schema.features == null ? null : resolveAll("features", schema.features);
            schema.ignored = resolveAll("ignore", schema.ignored);
            schema.categorical = resolveAll("categorical", schema.categorical);
        }
        for (Role role : List.copyOf(schema.roles.keySet())) {
            String name = requireNonNull(schema.roles.get(role));
            String found = name.equals(Schema.KAFKA) ? name : find(name);
            if (found != null) {
                schema.roles.put(role, found);
            } else if (isNeeded(role, needsTarget)) {
                // Without a table's header to go by, a missing default target is an input to be only predicted.
                boolean certain = schema.givenRoles.contains(role) || schema.format == Format.CSV;
                complain(role.option(), name, certain);
            }
        }
        settleClashes();
    }

    private boolean isNeeded(Role role, boolean needsTarget) {
        if (schema.holdsOnlyLabels) {
            return role == Role.TARGET || role == Role.ID;
        }
        return role == Role.TARGET ? needsTarget : schema.givenRoles.contains(role);
    }

    /** A field that an option names loses its default role. */
    private void settleClashes() {
        Map<String, Role> taken = new HashMap<>();
        for (Role role : schema.givenRoles) {
            String name = requireNonNull(schema.roles.get(role));
            Role other = name.equals(Schema.KAFKA) ? null : taken.put(name, role);
            if (other != null) {
                throw new UsageException(
                        "--" + other.option() + " and --" + role.option() + " both name " + Names.quote(name));
            }
        }
        List<String> features = requireNonNullElse(schema.features, List.of());
        schema.roles
                .entrySet()
                .removeIf(role -> !schema.givenRoles.contains(role.getKey())
                        && (taken.containsKey(role.getValue())
                                || (role.getKey() != Role.TARGET
                                        && Stream.of(features, schema.ignored, schema.categorical)
                                                .anyMatch(names -> names.contains(role.getValue())))));
        String target = schema.roles.get(Role.TARGET);
        if (target != null && features.contains(target)) {
            throw new UsageException(
                    "--features names the target " + Names.quote(target) + ", which would give the answer away");
        }
    }

    private List<String> resolveAll(String option, List<String> names) {
        List<String> resolved = new ArrayList<>();
        for (String name : names) {
            String found = find(name);
            if (found == null) {
                complain(option, name, true);
            }
            resolved.add(requireNonNullElse(found, name));
        }
        return List.copyOf(resolved);
    }

    private @Nullable String find(String name) {
        if (known.contains(name)
                || (name.equals(schema.roles.get(Role.EXPERT))
                        && known.stream().anyMatch(path -> path.startsWith(name + ".")))) {
            return name;
        }
        String loose = Names.loose(name);
        List<String> alike =
                known.stream().filter(path -> Names.loose(path).equals(loose)).toList();
        if (alike.isEmpty() && !schema.roles.containsValue(name)) {
            alike = known.stream()
                    .filter(path -> Names.loose(schema.featureName(path)).equals(loose))
                    .toList();
        }
        if (alike.size() > 1) {
            throw new UsageException(
                    Names.quote(name) + " could be any of " + Names.list(alike, 4) + ": spell it exactly");
        }
        return alike.isEmpty() ? null : alike.get(0);
    }

    private void complain(String option, String name, boolean certain) {
        if (known.isEmpty()) {
            return;
        }
        String nearest = "; the nearest are " + Names.list(Names.nearest(name, known), 3);
        if (knowsAll && certain) {
            throw new UsageException("--" + option + ": " + input + " has no field " + Names.quote(name) + nearest);
        }
        warnings.accept(
                "--" + option + ": the first records of " + input + " have no field " + Names.quote(name) + nearest);
    }
}
