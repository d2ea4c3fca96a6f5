package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Times;
import java.io.Serializable;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to read one input: the user's options, and what a look at its first records has added.
 *
 * @param timeNeededBy the option for whose sake a record without a time is rejected; null if there is none
 */
public record Schema(
        Syntax syntax,
        FieldRoles fields,
        ValueFormat values,
        FieldTypes types,

        @Nullable String timeNeededBy,
        Set<Trait> traits)
        implements Serializable {

    private static final Pattern POSTCODE = Pattern.compile("(.*\\.)?(zip|plz)|.*(post(al)?|zip)code");
    private static final Set<String> MISSING = Set.of("", "?", "na", "n/a", "#n/a", "nan", "null");

    public enum Trait {
        IGNORES_TIME,

        LEARNS_UPDATES,
        /** A file's dates fall from its top to its bottom, although they cannot be read as its time. */
        NEWEST_FIRST,

        /** A file's first times are all plain dates.  */
        ONLY_DATES,

        /** The columns that are headed by a time are each row's labels. */
        WIDE,

        /** Events are added up into buckets, so each needs no more than a key and a time. */
        BUCKETED,
        HOLDS_ONLY_LABELS,
        /** Keys and ids stay as they are written, as restored state has them. */
        KEEPS_PADDING,
        TAKES_LATE_LABELS,
        /** An event carries its record's bytes along, which only the rejected output needs. */
        KEEPS_RAW,
        /** Restored state will say what the names stand for, so today's sample cannot refuse them. */
        REMEMBERS_SPELLINGS
    }

    public Schema {
        traits = Set.copyOf(traits);
    }

    public Schema with(Syntax other) {
        return new Schema(other, fields, values, types, timeNeededBy, traits);
    }

    public Schema with(FieldRoles other) {
        return new Schema(syntax, other, values, types, timeNeededBy, traits);
    }

    public Schema with(ValueFormat other) {
        return new Schema(syntax, fields, other, types, timeNeededBy, traits);
    }

    public Schema with(FieldTypes other) {
        return new Schema(syntax, fields, values, other, timeNeededBy, traits);
    }

    public Schema with(Trait trait, boolean condition) {
        Set<Trait> more = EnumSet.of(trait);
        more.addAll(traits);
        return condition ? new Schema(syntax, fields, values, types, timeNeededBy, more) : this;
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    public @Nullable String field(Role role) {
        return fields.roles().get(role);
    }

    /** Whether a record has several labels, and gives an event for each. */
    public boolean hasSeveralLabels() {
        return has(Trait.WIDE) || fields.parts().containsKey(Role.TARGET);
    }

    /** What the values in a key stand for. With several targets the last is the target's name. */
    public List<String> keyFields() {
        boolean isKeyed = isGiven(Role.KEY)
                || !is(Dialect.Layout.TABLE)
                || syntax.columns().stream().anyMatch(fields.of(Role.KEY)::contains);
        return Stream.concat(
                        isKeyed ? fields.of(Role.KEY).stream() : Stream.empty(),
                        fields.parts().containsKey(Role.TARGET) ? Stream.of(Role.TARGET.option()) : Stream.empty())
                .toList();
    }

    public boolean isGiven(Role role) {
        return fields.givenRoles().contains(role);
    }

    public Kind sampledKind(String path) {
        return types.kinds().getOrDefault(path, Kind.UNKNOWN);
    }

    /** What the options say that the field holds, or else what a sample did. */
    public Kind kindOf(String path, Kind sampled) {
        return lists(fields.text(), path)
                ? Kind.TEXT
                : lists(fields.categorical(), path)
                                || POSTCODE.matcher(Names.loose(path)).matches()
                        ? Kind.CATEGORY
                        : sampled;
    }

    /** Whether an array of words here is a set of tags, as it is unless an option picks out one of its elements. */
    public boolean takesTags(String path) {
        return isFeature(path)
                && namedFields()
                        .noneMatch(name -> name.startsWith(path + "[") || name.startsWith(featureName(path) + "["));
    }

    public Times times() {
        return new Times(values.timeFormat(), values.zone());
    }

    /** A key or an id in the one spelling that padding and Unicode's composition cannot change. */
    public String normal(String text) {
        return has(Trait.KEEPS_PADDING) ? text : Names.normal(text);
    }

    public Stream<String> namedFields() {
        return Stream.of(
                        fields.ignored(),
                        fields.categorical(),
                        fields.text(),
                        fields.roles().values(),
                        fields.parts().values().stream().flatMap(List::stream).toList(),
                        requireNonNullElse(fields.features(), List.<String>of()))
                .flatMap(Collection::stream);
    }

    public boolean is(Dialect.Layout layout) {
        return syntax.format().layout() == layout;
    }

    public boolean isMissing(String text) {
        return (text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT)))
                || values.missingCodes().contains(text);
    }

    public boolean readsTime() {
        return insistsOnTime() || !has(Trait.IGNORES_TIME);
    }

    /** Whether a time that cannot be read rejects its record. One that nobody asked for is only left out. */
    public boolean insistsOnTime() {
        return timeNeededBy != null || isGiven(Role.TIME);
    }

    public boolean hasDecimalComma(String path) {
        return values.decimalComma() != null
                ? values.decimalComma()
                : types.commaFields().contains(path);
    }

    /** A feature inside the object {@code x} goes by its own name, as it would in a flat record. */
    public String featureName(String path) {
        return is(Dialect.Layout.NESTED) && path.startsWith("x.") ? path.substring(2) : path;
    }

    /** Whether one of the names is this field's, or that of an object or array around it. */
    public boolean lists(List<String> names, String path) {
        return names.stream().anyMatch(name -> isWithin(path, name) || isWithin(featureName(path), name));
    }

    /** In a table a dot is only a character, except in the columns of an expert. */
    boolean isWithin(String path, String name) {
        boolean nests = is(Dialect.Layout.NESTED) || name.equals(field(Role.EXPERT));
        return path.equals(name) || (nests && (path.startsWith(name + ".") || path.startsWith(name + "[")));
    }

    /** Null for a field that is a feature, or is left out. */
    public @Nullable Role roleOf(String path) {
        for (Map.Entry<Role, String> role : fields.roles().entrySet()) {
            if (role.getKey() != Role.GROUP
                    && (role.getKey() == Role.EXPERT
                            ? isWithin(path, role.getValue())
                            : path.equals(role.getValue())
                                    || fields.of(role.getKey()).contains(path))) {
                return role.getKey();
            }
        }
        return has(Trait.WIDE) && Times.isHeading(path) && !lists(fields.ignored(), path) ? Role.TARGET : null;
    }

    public boolean isFeature(String path) {
        return !has(Trait.HOLDS_ONLY_LABELS)
                && !path.isEmpty()
                && !lists(fields.ignored(), path)
                && (fields.features() == null
                        ? roleOf(path) == null
                        : lists(fields.features(), path) && roleOf(path) != Role.TARGET);
    }

    /** The field that, if it is an array or an object, holds all the features. */
    public @Nullable String container() {
        if (!is(Dialect.Layout.NESTED) || has(Trait.HOLDS_ONLY_LABELS)) {
            return null;
        }
        String name = fields.features() == null
                ? "x"
                : fields.features().size() == 1 ? fields.features().get(0) : null;
        return name == null || fields.ignored().contains(name) || fields.text().contains(name) || roleOf(name) != null
                ? null
                : name;
    }

    /** Whether an option picks out single elements of the container, which then need names. */
    public boolean namesElements() {
        String container = container();
        return Stream.of(fields.ignored(), fields.categorical(), fields.roles().values())
                        .flatMap(Collection::stream)
                        .anyMatch(name -> name.startsWith(container + "["))
                || (container != null && fields.categorical().contains(container));
    }
}
