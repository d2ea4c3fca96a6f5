package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.record.Event;
import io.otol.flink.record.Keys;
import io.otol.flink.record.Origin;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Is told one record's fields by a parser, and makes the event. */
public final class Assembler {
    public static final String TOTAL = "it is a row of totals, and no event";

    private static final int LONGEST_KEY = 1024;

    /** A probability of 0 or 1 would be an infinite margin. */
    private static final double SUREST = 1e-9;

    public final FeatureList contained = new FeatureList();
    public final FeatureList loose = new FeatureList();
    public final FeatureList expert = new FeatureList();
    public final Values values;
    public final KeptFields kept;

    /** Null unless a record has several. */
    public final @Nullable RowLabels labels;

    /** Whether the record has the array or object that holds all its features. */
    public boolean hasContainer;

    /** Whether the record is a row of totals if it is its table's last. */
    public boolean mayBeTotal;

    @Nullable
    public String key;

    private final Schema schema;
    private final Times times;
    private final boolean readsTime;
    private final boolean timeFromKafka;
    private final boolean needsKey;
    private final boolean mayLackFeatures;
    // The values of a key or a time that has several fields; null for one that has not come.
    private final @Nullable String[] keyParts;
    private final @Nullable String[] timeParts;

    private @Nullable String problem;
    private @Nullable String id;
    private @Nullable String labelText;
    private @Nullable String group;
    private long time;
    private int offsetSeconds;
    private double label;
    private double weight;
    private double mean;
    private double baseline;

    public Assembler(Schema schema) {
        this.schema = schema;
        values = new Values(schema);
        kept = new KeptFields(schema);
        labels = schema.hasSeveralLabels() ? new RowLabels(schema) : null;
        keyParts = new String
                [schema.fields().parts().getOrDefault(Role.KEY, List.of()).size()];
        timeParts = new String
                [schema.fields().parts().getOrDefault(Role.TIME, List.of()).size()];
        times = schema.times();
        readsTime = schema.readsTime();
        timeFromKafka = Role.KAFKA.equals(schema.field(Role.TIME));
        needsKey = schema.isGiven(Role.KEY)
                || schema.syntax().columns().stream().anyMatch(column -> column.equals(schema.field(Role.KEY)));
        mayLackFeatures = schema.is(Dialect.Layout.INDEXED)
                || schema.has(Schema.Trait.WIDE)
                || (schema.fields().features() != null
                        && schema.fields().features().isEmpty());
    }

    public void begin() {
        contained.clear();
        loose.clear();
        expert.clear();
        kept.clear();
        Arrays.fill(keyParts, null);
        Arrays.fill(timeParts, null);
        if (labels != null) {
            labels.clear();
        }
        hasContainer = false;
        mayBeTotal = false;
        problem = null;
        key = null;
        id = null;
        group = null;
        labelText = null;
        time = Event.NO_TIME;
        offsetSeconds = 0;
        label = Double.NaN;
        weight = Double.NaN;
        mean = Double.NaN;
        baseline = Double.NaN;
    }

    /** The first reason counts. Parsing goes on, so that the rejection can name the key. */
    public void refuse(@Nullable String reason) {
        problem = problem == null ? reason : problem;
    }

    /** Whether a number can be told as one, with no need for its spelling. */
    public boolean takesNumber(Field field) {
        return field.role == null
                ? field.kind != Kind.CATEGORY && field.kind != Kind.TEXT
                : field.role == Role.TARGET && schema.values().classes() == null && labels == null;
    }

    public void number(Field field, double value) {
        if (field.role == Role.TARGET) {
            label = values.unlessMissing(value);
            if (Double.isInfinite(value)) {
                refuse("the target is infinite");
            }
        } else if (field.isFeature && field.kind != Kind.DATE) {
            listOf(field).add(field.name, values.unlessMissing(value), null);
        }
    }

    public void text(Field field, String given, boolean decimalComma) {
        String text = field.unit.isEmpty() ? given : Numbers.withoutUnit(given.strip(), field.unit);
        if (field.isFeature) {
            values.addFeature(listOf(field), field, text.strip(), decimalComma);
        }
        if (field.role != null) {
            try {
                assign(field, field.role, text, decimalComma);
            } catch (RefusedException e) {
                if (labels != null && field.role == Role.TARGET) {
                    labels.refuse(field, e.getMessage());
                } else {
                    refuse(e.getMessage());
                }
            }
        }
    }

    public void tags(Field field, List<String> tags) {
        (field.isContainer ? contained : listOf(field)).add(new Features.Bag(field.name, tags));
    }

    FeatureList listOf(Field field) {
        return field.isContained ? contained : loose;
    }

    private void assign(Field field, Role role, String given, boolean decimalComma) {
        String text = given.strip();
        if (field.isGroup) {
            group = name(Role.GROUP, schema.normal(given));
        }
        if (field.part >= 0 && role == Role.KEY) {
            keyParts[field.part] = name(role, schema.normal(given));
            return;
        }
        if (field.part >= 0 && role == Role.TIME) {
            timeParts[field.part] = schema.isMissing(text) ? null : Numbers.canonical(text);
            return;
        }
        switch (role) {
            case KEY -> key = name(role, schema.normal(given));
            case ID -> id = name(role, schema.normal(given));
            case TIME -> {
                if (!schema.isMissing(text)) {
                    readTime(List.of(text));
                }
            }
            case WEIGHT -> weight = values.ofRole(role, text, decimalComma);
            case MEAN -> mean = values.ofRole(role, text, decimalComma);
            case BASELINE -> baseline = margin(values.ofRole(role, text, decimalComma));
            case GROUP -> {}
            case EXPERT -> expertWeights(field, text, decimalComma);
            case TARGET -> {
                if (schema.values().classes() == null) {
                    label = values.ofRole(role, text, decimalComma);
                } else if (!schema.isMissing(text)) {
                    label = schema.values().classes().parse(text);
                    labelText = name(role, ClassLabels.spelling(Names.normal(text)));
                }
                if (labels != null) {
                    labels.add(field, label, labelText);
                    label = Double.NaN;
                    labelText = null;
                }
            }
        }
    }

    private void joinParts() {
        if (keyParts.length > 0 && key == null) {
            int absent = Arrays.asList(keyParts).indexOf(null);
            if (absent >= 0 && !schema.has(Schema.Trait.HOLDS_ONLY_LABELS) && !isLateLabel()) {
                throw new RefusedException("the record has no key "
                        + Names.quote(schema.fields().of(Role.KEY).get(absent)));
            }
            key = absent >= 0 ? null : name(Role.KEY, Keys.join(present(keyParts)));
        }
        if (timeParts.length > 0 && !Arrays.asList(timeParts).contains(null)) {
            readTime(present(timeParts));
        }
    }

    private static List<String> present(@Nullable String[] parts) {
        return Arrays.stream(parts).flatMap(Stream::ofNullable).toList();
    }

    private boolean isLateLabel() {
        return schema.has(Schema.Trait.TAKES_LATE_LABELS)
                && id != null
                && !Double.isNaN(label)
                && !hasContainer
                && !mayLackFeatures
                && !loose.hasValues();
    }

    private void readTime(List<String> parts) {
        if (!readsTime) {
            return;
        }
        try {
            Times.Moment moment = parts.size() == 1 ? times.parse(parts.get(0)) : times.parse(parts);
            time = moment.millis();
            offsetSeconds = moment.offsetSeconds();
        } catch (RefusedException e) {
            if (schema.insistsOnTime()) {
                throw e;
            }
        }
    }

    /** Only an empty one is missing: NA may well be a region. */
    public static @Nullable String name(Role role, String text) {
        if (text.length() > LONGEST_KEY) {
            throw new RefusedException("the " + role.option() + " is longer than the limit of 1,024 characters");
        }
        return text.isBlank() ? null : text;
    }

    private double margin(double given) {
        if (!schema.values().baselineIsProbability() || Double.isNaN(given)) {
            return given;
        }
        if (given < 0 || given > 1) {
            throw new RefusedException(
                    "the baseline " + given + " is no probability; for margins add --baseline-as margin");
        }
        double inside = Math.max(SUREST, Math.min(1 - SUREST, given));
        return StrictMath.log(inside / (1 - inside));
    }

    /** One weight by name, or in a table a whole list in one cell. */
    private void expertWeights(Field field, String text, boolean decimalComma) {
        if (!field.path.equals(schema.field(Role.EXPERT))) {
            expert.add(field.name, values.ofRole(Role.EXPERT, text, decimalComma), null);
        } else if (!schema.isMissing(text)) {
            expert.isArray = true;
            for (String part : text.replaceAll("^\\[\\s*|\\s*]$", "").split("[\\s,;]+", -1)) {
                expert.add(field.name, values.ofRole(Role.EXPERT, part, false), null);
            }
        }
    }

    /** @param messageTime Kafka's timestamp, or {@link Event#NO_TIME} */
    public Event finish(Origin origin, long messageTime) {
        if (problem != null) {
            throw new RefusedException(problem);
        }
        joinParts();
        time = timeFromKafka ? messageTime : time;
        FeatureList features = hasContainer ? contained : loose;

        if (schema.has(Schema.Trait.HOLDS_ONLY_LABELS) || isLateLabel()) {
            if (id == null || Double.isNaN(label)) {
                throw new RefusedException(
                        "the label has no " + (id == null ? describe(Role.ID) : describe(Role.TARGET)));
            }
            return new Event(key, id, time, null, label, labelText, origin, Map.of(), group);
        }
        if (key == null && needsKey) {
            throw new RefusedException("the record has no " + describe(Role.KEY));
        }
        if (schema.timeNeededBy() != null && time == Event.NO_TIME && !schema.has(Schema.Trait.WIDE)) {
            time = schema.isGiven(Role.TIME) ? time : messageTime;
            if (time == Event.NO_TIME) {
                throw new RefusedException(
                        "the record has no " + describe(Role.TIME) + ", which " + schema.timeNeededBy() + " needs");
            }
        }
        if (group == null && schema.isGiven(Role.GROUP)) {
            throw new RefusedException("the record has no " + Names.quote(String.valueOf(schema.field(Role.GROUP)))
                    + ", which --global-by needs");
        }
        Features built = features.build(schema.is(Dialect.Layout.INDEXED));

        if (features.isEmpty() && !mayLackFeatures && time == Event.NO_TIME) {
            throw new RefusedException("the record has no features (--features none learns from the labels alone)");
        }
        return new Event(
                requireNonNullElse(key, Event.NO_KEY),
                id,
                time,
                example(built),
                label,
                labelText,
                origin,
                kept.build(),
                group);
    }

    private Example example(Features features) {
        Example example = Example.of(features);
        // The event has the time itself, so only an offset needs carrying.
        example = offsetSeconds == 0 ? example : example.withTime(time, offsetSeconds);
        example = Double.isNaN(weight) ? example : example.withImportance(weight);
        example = Double.isNaN(mean) ? example : example.withMean(mean);
        example = Double.isNaN(baseline) ? example : example.withBaseline(baseline);
        return expert.hasValues() ? example.withExpert(expert.build(false)) : example;
    }

    private String describe(Role role) {
        return role.option() + " " + Names.quote(schema.fields().roles().getOrDefault(role, role.option()));
    }
}
