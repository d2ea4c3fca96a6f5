package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says in words how an input is read, and what looks amiss in its labels. */
final class Reading {
    private static final int NAMES_SHOWN = 8;
    private static final int ENOUGH_LABELS = 10;
    private static final int SEVERAL = 3;
    private static final int MANY_MEASURES = 10;
    private static final Pattern MEASURE = Pattern.compile("[-+]?\\d[\\d.,]{0,20} ?[^\\d.,]{1,8}");

    private Reading() {}

    static String describe(String input, Survey survey, Schema schema) {
        List<String> parts = new ArrayList<>();
        schema.fields().roles().forEach((role, name) -> {
            boolean read = role != Role.TIME || schema.readsTime();
            if (role == Role.TARGET
                    || schema.isGiven(role)
                    || (read
                            && survey.columns.containsKey(
                                    schema.fields().of(role).get(0)))) {
                parts.add(role.option() + " " + name);
            } else if (role == Role.KEY && !survey.columns.isEmpty() && !schema.has(Schema.Trait.HOLDS_ONLY_LABELS)) {
                parts.add("no key");
            }
        });
        if (schema.has(Schema.Trait.WIDE)) {
            parts.add(
                    0,
                    "a series in the columns "
                            + Names.list(
                                    survey.columns.keySet().stream()
                                            .filter(path -> schema.roleOf(path) == Role.TARGET)
                                            .toList(),
                                    3));
        }
        if (schema.is(Dialect.Layout.INDEXED)) {
            parts.add("numbers by index");
        } else if (!schema.has(Schema.Trait.HOLDS_ONLY_LABELS)) {
            groups(survey, schema).forEach((group, names) -> parts.add(group + ": " + Names.list(names, NAMES_SHOWN)));
        }
        if (survey.columns.isEmpty()) {
            parts.add("no records to look at yet");
        }
        String marks = schema.types().commaFields().isEmpty() ? "" : ", decimal commas";
        return input + " (" + schema.syntax().format() + marks + "): " + String.join("; ", parts);
    }

    private static Map<String, Set<String>> groups(Survey survey, Schema schema) {
        Map<String, Set<String>> groups = new LinkedHashMap<>();
        List.of("numbers", "categories", "words", "tags", "empty so far", "left out")
                .forEach(group -> groups.put(group, new LinkedHashSet<>()));
        String container = schema.container();
        boolean contained = container != null && survey.structures.contains(container);
        survey.columns.forEach((path, column) -> {
            Role role = schema.roleOf(path);
            boolean used =
                    schema.isFeature(path) && (!contained || schema.lists(List.of(requireNonNull(container)), path));
            Kind kind = schema.kindOf(path, schema.types().kinds().getOrDefault(path, Typing.kind(column, schema)));
            String name = path.isEmpty()
                    ? "a column with no name"
                    : schema.featureName(path).replaceFirst("\\[\\d+]$", "[]");
            if (used && kind != Kind.DATE) {
                requireNonNull(groups.get(
                                kind == Kind.NUMBER
                                        ? "numbers"
                                        : kind == Kind.CATEGORY
                                                ? "categories"
                                                : kind == Kind.TEXT ? "words" : "empty so far"))
                        .add(name);
            } else if (role == null || (role == Role.TIME && !schema.readsTime())) {
                requireNonNull(groups.get("left out")).add(used ? name + " (dates)" : name);
            }
        });
        survey.tags.forEach(path -> requireNonNull(groups.get("tags")).add(schema.featureName(path)));
        groups.values().removeIf(Set::isEmpty);
        return groups;
    }

    /** Such as 12kg beside 500g, or on a topic, where the next value may have another unit. */
    static void checkUnits(Survey survey, Schema schema, Consumer<String> warnings) {
        survey.columns.forEach((path, column) -> {
            List<String> measures = column.texts.stream()
                    .filter(text -> MEASURE.matcher(text).matches())
                    .distinct()
                    .toList();
            if (measures.size() >= MANY_MEASURES
                    && schema.isFeature(path)
                    && schema.kindOf(path, schema.types().kinds().getOrDefault(path, Kind.CATEGORY)) != Kind.TEXT
                    && !schema.lists(schema.fields().categorical(), path)
                    && Typing.kind(column, schema) == Kind.CATEGORY) {
                warnings.accept(Names.quote(path) + " is read as categories, because values such as "
                        + Names.quote(measures.get(0))
                        + " are no plain numbers; remove the unit, or confirm with --categorical");
            }
        });
    }

    static void checkLabels(Survey survey, Schema schema, Consumer<String> warnings) {
        Survey.Column column = survey.columns.get(schema.field(Role.TARGET));
        if (column == null) {
            return;
        }
        Set<String> labels = Stream.concat(column.numbers.stream(), column.texts.stream())
                .filter(text -> !schema.isMissing(text))
                .map(ClassLabels::spelling)
                .collect(Collectors.toCollection(TreeSet::new));
        ClassLabels classes = schema.values().classes();
        if (classes != null && classes.areMany()) {
            return;
        }
        checkNames(schema.fields().roles().getOrDefault(Role.TARGET, ""), labels, column, schema, warnings);
        if (classes == null) {
            if (labels.size() == 2 && Set.of("0", "1", "-1", "true", "false").containsAll(labels)) {
                warnings.accept(
                        "the target has only two values, and is learned as a number; --task classification gives probabilities");
            }
        } else if (classes.positive() == null) {
            if (labels.containsAll(Set.of("-1", "0", "1"))) {
                throw new UsageException(
                        "the target has the three labels -1, 0 and 1: name the positive one with --positive, or use --task multiclass");
            }
        } else if (classes.negative() == null) {
            List<String> negative =
                    labels.stream().filter(label -> classes.parse(label) < 0).toList();
            if (negative.size() > 1) {
                warnings.accept("all of " + Names.list(negative, NAMES_SHOWN) + " count as negative"
                        + (negative.size() == labels.size()
                                ? ", and " + Names.quote(classes.positive()) + " is not among the first labels"
                                : "; --negative rejects all but one, and --task multiclass learns each"));
            }
        }
    }

    /** Stops where most rows would be rejected for labels that are several classes. */
    private static void checkNames(
            String target, Set<String> labels, Survey.Column column, Schema schema, Consumer<String> warnings) {
        ClassLabels classes = schema.values().classes();
        if (labels.size() < SEVERAL || (classes != null && classes.positive() != null)) {
            return;
        }
        Predicate<String> isUnusable = label ->
                !ClassLabels.isUsual(label) && (classes != null || Double.isNaN(Numbers.parseWithEitherMark(label)));
        List<String> all = Stream.concat(column.numbers.stream(), column.texts.stream())
                .filter(text -> !schema.isMissing(text))
                .toList();
        String advice = "the target " + Names.quote(target) + " has the labels " + Names.list(labels, NAMES_SHOWN)
                + ": --task multiclass learns each as a class";
        if (all.size() >= ENOUGH_LABELS && Format.most(all, isUnusable)) {
            throw new UsageException(advice);
        }
        if (all.size() < ENOUGH_LABELS
                ? labels.stream().anyMatch(isUnusable)
                : classes != null && labels.stream().anyMatch(isUnusable)) {
            warnings.accept(advice);
        }
    }
}
