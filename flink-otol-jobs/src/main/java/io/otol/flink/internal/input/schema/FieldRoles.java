package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the options make of each field.
 *
 * @param givenRoles those that an option names; the others have their default fields
 * @param features null for the default; empty to learn from the labels alone
 * @param kept the fields that predictions keep, as they were named
 */
public record FieldRoles(
        Map<Role, String> roles,
        Set<Role> givenRoles,
        @Nullable List<String> features,
        List<String> ignored,
        List<String> categorical,
        List<String> text,
        List<String> kept,
        Spellings spellings)
        implements Serializable {
    /**
     * The field that each name stands for.
     *
     * @param asGiven the names before they were matched with the input's own; null until then
     */
    public record Spellings(
            Map<String, String> byName, @Nullable FieldRoles asGiven) implements Serializable {
        public static final Spellings NONE = new Spellings(Map.of(), null);
    }

    public FieldRoles {
        roles = Collections.unmodifiableMap(new TreeMap<>(roles));
        givenRoles = Collections.unmodifiableSet(new TreeSet<>(givenRoles));
    }

    /** With this default field for a role; with none if it is null. */
    public FieldRoles withRole(Role role, @Nullable String name) {
        Map<Role, String> changed = new TreeMap<>(roles);
        changed.compute(role, (any, old) -> name);
        return new FieldRoles(changed, givenRoles, features, ignored, categorical, text, kept, spellings);
    }

    public FieldRoles withFeatures(@Nullable List<String> features, List<String> ignored) {
        return new FieldRoles(roles, givenRoles, features, ignored, categorical, text, kept, spellings);
    }

    /**
     * The names as they were given, each as the map spells it. A field that an option names loses its default role.
     *
     * @throws UsageException if two options name one field
     */
    public FieldRoles spelt(Map<String, String> byName) {
        if (spellings.asGiven != null) {
            return spellings.asGiven.spelt(byName);
        }
        UnaryOperator<String> spell = name -> byName.getOrDefault(name, name);
        UnaryOperator<List<String>> spellAll =
                names -> names.stream().map(spell).toList();
        Map<Role, String> named = new TreeMap<>(roles);
        named.replaceAll((role, name) -> spell.apply(name));
        return new FieldRoles(
                        named,
                        givenRoles,
                        features == null ? null : spellAll.apply(features),
                        spellAll.apply(ignored),
                        spellAll.apply(categorical),
                        spellAll.apply(text),
                        kept,
                        new Spellings(Map.copyOf(byName), this))
                .withoutClashes();
    }

    private FieldRoles withoutClashes() {
        Map<String, Role> taken = new HashMap<>();
        for (Role role : givenRoles) {
            String name = requireNonNull(roles.get(role));
            Role other = name.equals(Schema.KAFKA) ? null : taken.put(name, role);
            if (other != null) {
                throw new UsageException(
                        "--" + other.option() + " and --" + role.option() + " both name " + Names.quote(name));
            }
        }
        for (String name : text) {
            if (taken.containsKey(name) || categorical.contains(name)) {
                throw new UsageException("--text and --"
                        + (taken.containsKey(name) ? taken.get(name).option() : "categorical") + " both name "
                        + Names.quote(name));
            }
        }
        List<String> chosen = requireNonNullElse(features, List.of());
        FieldRoles settled = this;
        for (Map.Entry<Role, String> role : roles.entrySet()) {
            String name = role.getValue();
            boolean isListed = Stream.of(chosen, ignored, categorical, text).anyMatch(names -> names.contains(name));
            if (!givenRoles.contains(role.getKey())
                    && (taken.containsKey(name) || (isListed && role.getKey() != Role.TARGET))) {
                settled = settled.withRole(role.getKey(), null);
            }
        }
        String target = settled.roles.get(Role.TARGET);
        if (target != null && chosen.contains(target)) {
            throw new UsageException(
                    "--features names the target " + Names.quote(target) + ", which would give the answer away");
        }
        return settled;
    }
}
