package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Times;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How to read one input: the user's options, completed by a look at its first records. Then it no longer changes. */
public final class Schema implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Stands for the Kafka message's key or timestamp in place of a field. */
    public static final String KAFKA = "@kafka";

    private static final Pattern POSTCODE = Pattern.compile("(.*\\.)?(zip|plz)|.*(post(al)?|zip)code");
    private static final Set<String> MISSING = Set.of("", "?", "na", "n/a", "#n/a", "nan", "null");

    public Format format;

    /** Whether a record may have several lines. */
    public boolean spansLines;

    public @Nullable String encoding;

    /** Empty while unknown; on a topic, each line then shows its own. */
    public String delimiter = "";

    /** An empty name is a column to leave out. */
    public List<String> columns = List.of();

    /** The title and the header. */
    public int leadingRecords;

    public final Map<Role, String> roles = new EnumMap<>(Role.class);
    public final Set<Role> givenRoles = EnumSet.noneOf(Role.class);

    /** Null for the default; empty to learn from the labels alone. */
    public @Nullable List<String> features;

    public List<String> ignored = List.of();
    public List<String> categorical = List.of();
    public List<String> text = List.of();
    public List<String> missingCodes = List.of();

    /** The fields that predictions keep, as they were named; {@link #spellings} has the path of each. */
    public List<String> kept = List.of();

    /** The kept columns of a table that have only plain numbers among the first records. */
    public final Set<String> keptAsNumbers = new HashSet<>();

    /** Null unless messages may be in Avro. */
    public @Nullable RegistryAccess registry;
    /** The names as they were given, and the field that each stands for. */
    public @Nullable Naming naming;

    public Map<String, String> spellings = Map.of();

    /** Whether restored state will say what the names stand for, so that today's sample cannot refuse them. */
    public boolean remembersSpellings;

    public final Map<String, Kind> kinds = new HashMap<>();

    /** Null unless the user said. */
    public @Nullable Boolean decimalComma;

    public final Set<String> commaFields = new HashSet<>();

    /** Null for regression. */
    public @Nullable ClassLabels classes;

    public @Nullable String timeFormat;
    public boolean baselineIsProbability;
    public ZoneId zone = ZoneOffset.UTC;

    /** The option for whose sake a record without a time is rejected; null if there is none. */
    public @Nullable String timeNeededBy;

    /** Whether {@code --time none} was given. */
    public boolean ignoresTime;

    /** Whether one model learns from all keys, with the key as a category. */
    public boolean poolsKeys;

    /** Whether a change event that is an update is learned. */
    public boolean learnsUpdates;

    /** Whether a file's times fall from its top to its bottom. */
    public boolean isNewestFirst;

    public boolean holdsOnlyLabels;
    public boolean takesLateLabels;

    /** Whether an event carries its record's bytes along, which only the rejected output needs. */
    public boolean keepsRaw = true;

    public ReadingRules rules = ReadingRules.NEWEST;

    /** With nothing known of the input but its likely format. */
    public Schema(Format format) {
        this.format = format;
    }

    /** What the options say that the field holds, or else what a sample did. */
    public Kind kindOf(String path, Kind sampled) {
        return lists(text, path)
                ? Kind.TEXT
                : lists(categorical, path)
                                || (!hasFirstRules()
                                        && POSTCODE.matcher(Names.loose(path)).matches())
                        ? Kind.CATEGORY
                        : sampled;
    }

    /** Whether an array of words here is a set of tags, as it is unless an option picks out one of its elements. */
    public boolean takesTags(String path) {
        return (rules != ReadingRules.FIRST || lists(text, path))
                && isFeature(path)
                && namedFields()
                        .noneMatch(name -> name.startsWith(path + "[") || name.startsWith(featureName(path) + "["));
    }

    /** Whether it is read by the first rules, which stored models may need. */
    public boolean hasFirstRules() {
        return rules == ReadingRules.FIRST;
    }

    /** The reader of its times. */
    public Times times() {
        return new Times(timeFormat, zone, !hasFirstRules());
    }

    /** A key, an id or a category in the one spelling that padding and Unicode's composition cannot change. */
    public String normal(String text) {
        return hasFirstRules() ? text : Names.normal(text);
    }

    /** Each field that an option names. */
    public Stream<String> namedFields() {
        return Stream.of(ignored, categorical, text, roles.values(), requireNonNullElse(features, List.<String>of()))
                .flatMap(Collection::stream);
    }

    /** Whether its fields are named in this way. */
    public boolean is(Format.Layout layout) {
        return format.layout() == layout;
    }

    /** Whether the stripped text stands for no value. */
    public boolean isMissing(String text) {
        return (text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT))) || missingCodes.contains(text);
    }

    /** The first rules leave a field that is the time only by default unread, unless an option needs it. */
    public boolean readsTime() {
        return insistsOnTime() || (rules != ReadingRules.FIRST && !ignoresTime);
    }

    /** Whether a time that cannot be read rejects its record. One that nobody asked for is only left out. */
    boolean insistsOnTime() {
        return timeNeededBy != null || givenRoles.contains(Role.TIME);
    }

    /** Whether this field's numbers have one. */
    public boolean hasDecimalComma(String path) {
        return decimalComma != null ? decimalComma : commaFields.contains(path);
    }

    /** A feature inside the object {@code x} goes by its own name, as it would in a flat record. */
    public String featureName(String path) {
        return is(Format.Layout.NESTED) && path.startsWith("x.") ? path.substring(2) : path;
    }

    /** Whether one of the names is this field's, or that of an object or array around it. */
    public boolean lists(List<String> names, String path) {
        return names.stream().anyMatch(name -> isWithin(path, name) || isWithin(featureName(path), name));
    }

    /** In a table a dot is only a character, except in the columns of an expert. */
    boolean isWithin(String path, String name) {
        boolean nests = is(Format.Layout.NESTED) || name.equals(roles.get(Role.EXPERT));
        return path.equals(name) || (nests && (path.startsWith(name + ".") || path.startsWith(name + "[")));
    }

    /** Null for a field that is a feature, or is left out. */
    public @Nullable Role roleOf(String path) {
        for (Map.Entry<Role, String> role : roles.entrySet()) {
            if (role.getKey() == Role.EXPERT ? isWithin(path, role.getValue()) : path.equals(role.getValue())) {
                return role.getKey();
            }
        }
        return null;
    }

    /** Whether the model learns from this field. */
    public boolean isFeature(String path) {
        return !holdsOnlyLabels
                && !path.isEmpty()
                && !lists(ignored, path)
                && (features == null ? roleOf(path) == null : lists(features, path) && roleOf(path) != Role.TARGET);
    }

    /** The field that, if it is an array or an object, holds all the features. */
    public @Nullable String container() {
        if (!is(Format.Layout.NESTED) || holdsOnlyLabels) {
            return null;
        }
        String name = features == null ? "x" : features.size() == 1 ? features.get(0) : null;
        return name == null || ignored.contains(name) || text.contains(name) || roleOf(name) != null ? null : name;
    }

    /** Whether an option picks out single elements of the container, which then need names. */
    public boolean namesElements() {
        String container = container();
        return Stream.of(ignored, categorical, roles.values())
                        .flatMap(Collection::stream)
                        .anyMatch(name -> name.startsWith(container + "["))
                || (container != null && categorical.contains(container));
    }
}
