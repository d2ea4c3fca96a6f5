package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields as the options name them, before those names are matched with the input's own spelling. */
public record Naming(
        Map<Role, String> roles,
        @Nullable List<String> features,
        List<String> ignored,
        List<String> categorical,
        List<String> text)
        implements Serializable {

    /** Those of a schema whose names have not been matched yet. */
    public static Naming of(Schema schema) {
        return new Naming(
                new EnumMap<>(schema.roles), schema.features, schema.ignored, schema.categorical, schema.text);
    }

    /** Gives the schema these names, each as the map spells it. */
    public void apply(Map<String, String> spellings, Schema schema) {
        UnaryOperator<String> spelt = name -> spellings.getOrDefault(name, name);
        schema.naming = this;
        schema.spellings = Map.copyOf(spellings);
        schema.features = features == null ? null : features.stream().map(spelt).toList();
        schema.ignored = ignored.stream().map(spelt).toList();
        schema.categorical = categorical.stream().map(spelt).toList();
        schema.text = text.stream().map(spelt).toList();
        schema.roles.clear();
        roles.forEach((role, name) -> schema.roles.put(role, spelt.apply(name)));
        settleClashes(schema);
    }

    /** A field that an option names loses its default role. */
    private static void settleClashes(Schema schema) {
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
                                        && Stream.of(features, schema.ignored, schema.categorical, schema.text)
                                                .anyMatch(names -> names.contains(role.getValue())))));
        for (String name : schema.text) {
            if (taken.containsKey(name) || schema.categorical.contains(name)) {
                throw new UsageException("--text and --"
                        + (taken.containsKey(name) ? taken.get(name).option() : "categorical") + " both name "
                        + Names.quote(name));
            }
        }
        String target = schema.roles.get(Role.TARGET);
        if (target != null && features.contains(target)) {
            throw new UsageException(
                    "--features names the target " + Names.quote(target) + ", which would give the answer away");
        }
    }
}
