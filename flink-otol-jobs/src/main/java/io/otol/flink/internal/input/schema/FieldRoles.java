package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.util.Arrays;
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
 * @param parts the fields of each role that has several
 * @param givenRoles those that an option names; the others have their default fields
 * @param features null for the default; empty to learn from the labels alone
 * @param kept the fields that predictions keep, as they were named
 */
public record FieldRoles(
        Map<Role, String> roles,
        Map<Role, List<String>> parts,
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
        parts = Map.copyOf(parts);
        givenRoles = Collections.unmodifiableSet(new TreeSet<>(givenRoles));
    }

    /** The fields that a role's name would list, if no field has it whole. */
    public static List<String> listedIn(Role role, String name) {
        List<String> listed =
                Arrays.stream(name.split(",", -1)).map(String::strip).toList();
        return (role == Role.KEY || role == Role.TIME || role == Role.TARGET) && !listed.contains("")
                ? listed
                : List.of(name);
    }

    public List<String> of(Role role) {
        return parts.getOrDefault(role, Stream.ofNullable(roles.get(role)).toList());
    }

    public FieldRoles withParts(Role role, List<String> names) {
        Map<Role, List<String>> more = new HashMap<>(parts);
        more.put(role, List.copyOf(names));
        return new FieldRoles(
                withRole(role, String.join(",", names)).roles,
                more,
                givenRoles,
                features,
                ignored,
                categorical,
                text,
                kept,
                spellings);
    }

    /** With this default field for a role; with none if it is null. */
    public FieldRoles withRole(Role role, @Nullable String name) {
        Map<Role, String> changed = new TreeMap<>(roles);
        changed.compute(role, (any, old) -> name);
        return new FieldRoles(changed, parts, givenRoles, features, ignored, categorical, text, kept, spellings);
    }

    public FieldRoles withFeatures(@Nullable List<String> features, List<String> ignored) {
        return new FieldRoles(roles, parts, givenRoles, features, ignored, categorical, text, kept, spellings);
    }

    /**
     * The names as they were given, each as the map spells it. A field that an option names loses its default role. A role has
     * several fields if the map spells each of them, and not the whole name.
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
        Map<Role, List<String>> split = new HashMap<>();
        roles.forEach((role, name) -> {
            List<String> listed = listedIn(role, name);
            if (!byName.containsKey(name) && listed.stream().allMatch(byName::containsKey)) {
                split.put(role, spellAll.apply(listed));
            }
        });
        return new FieldRoles(
                        named,
                        split,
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
            for (String name : of(role)) {
                Role other = name.equals(Role.KAFKA) || role == Role.GROUP ? null : taken.put(name, role);
                if (other != null) {
                    throw new UsageException((other == role
                                    ? "--" + role.option() + " twice names "
                                    : "--" + other.option() + " and --" + role.option() + " both name ")
                            + Names.quote(name));
                }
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
        for (String target : settled.of(Role.TARGET)) {
            if (chosen.contains(target)) {
                throw new UsageException(
                        "--features names the target " + Names.quote(target) + ", which would give the answer away");
            }
        }
        return settled;
    }
}
