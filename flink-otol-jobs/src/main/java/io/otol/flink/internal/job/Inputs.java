package io.otol.flink.internal.job;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.probe.Disorder;
import io.otol.flink.internal.input.probe.Probe;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.FieldTypes;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.input.schema.ValueFormat;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.input.source.TopicSample;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Aggregate;
import java.io.IOException;
import java.nio.file.Files;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes an input's schema from the options and from its first records. */
public final class Inputs {
    private final Arguments arguments;
    private final KafkaAccess access;
    private final KeySpelling spelling;
    private final LearnerSpec spec;
    private final Consumer<String> notes;

    /**
     * @param reading how it is read, in words
     * @param isFedLate whether it is a topic whose events were sent long after their own times
     */
    public record Input(Location location, Schema schema, String reading, Disorder disorder, boolean isFedLate) {}

    public Inputs(Arguments arguments, KafkaAccess access, Consumer<String> notes) {
        this(arguments, access, KeySpelling.NORMAL, notes);
    }

    Inputs(Arguments arguments, KafkaAccess access, KeySpelling spelling, Consumer<String> notes) {
        this.spelling = spelling;
        this.arguments = arguments;
        this.access = access;
        spec = Learners.spec(arguments);
        this.notes = notes;
    }

    /** What the options say of an input of events, before it is looked at. */
    public Schema eventSchema(@Nullable ClassLabels classes) {
        return eventSchema(classes, null);
    }

    private Schema eventSchema(@Nullable ClassLabels classes, @Nullable RegistryAccess registry) {
        Map<Role, String> roles = roles();
        FieldRoles fields = new FieldRoles(
                roles,
                Map.of(),
                given(roles),
                arguments
                        .find(Options.FEATURES)
                        .map(names -> names.equals(List.of("none")) ? List.<String>of() : names)
                        .orElse(arguments.has(Options.EVERY) ? List.of() : null),
                names(Options.IGNORE),
                names(Options.CATEGORICAL),
                names(Options.TEXT),
                names(Options.KEEP),
                FieldRoles.Spellings.NONE);
        return schema(
                syntax(registry, arguments.find(Options.DELIMITER).orElse(""), names(Options.COLUMNS)),
                fields,
                classes);
    }

    /** @param classes null for regression */
    public Input events(@Nullable ClassLabels classes, boolean needsTarget) {
        Location location = arguments.get(Options.INPUT);
        for (Option<String> option : List.of(Options.KEY, Options.TIME)) {
            if (arguments.get(option).equals(Role.KAFKA) && !(location instanceof Location.Topic)) {
                throw new UsageException(option.flag() + " @kafka needs a topic as --input");
            }
        }
        Stream.of(Options.KEY, Options.TIME, Options.TARGET)
                .filter(option -> Set.copyOf(arguments.all(option)).size() > 1)
                .forEach(option -> notes.accept(
                        option.flag() + " is given more than once, and only the last counts; for several fields write "
                                + option.flag() + " " + String.join(",", arguments.all(option))));
        Format format = settleFormat(location);
        Input input = probe(
                Options.INPUT,
                eventSchema(
                        classes,
                        format == AvroFormat.AVRO && location instanceof Location.Topic ? registry(location) : null),
                format,
                needsTarget);
        Stream.of(Options.LABELS, Options.LABEL_TIMEOUT, Options.DEFAULT_LABEL, Options.BASELINE, Options.MEAN)
                .forEach(option ->
                        arguments.needs(option, !input.schema.hasSeveralLabels(), "one target, and no --wide"));
        boolean takesLateLabels = (input.schema.is(Dialect.Layout.NESTED)
                        && !input.schema.hasSeveralLabels()
                        && !arguments.has(Options.EVERY))
                || Stream.of(Options.LABELS, Options.LABEL_TIMEOUT, Options.DEFAULT_LABEL)
                        .anyMatch(arguments::has);
        return new Input(
                location,
                input.schema.with(Schema.Trait.TAKES_LATE_LABELS, takesLateLabels),
                input.reading,
                input.disorder,
                input.isFedLate);
    }

    /** Null if the content is to tell. */
    private @Nullable Format settleFormat(Location location) {
        Format format = arguments.find(Options.FORMAT).orElse(null);
        boolean isAvroTopic = location instanceof Location.Topic
                && (format == null
                        ? arguments.has(Options.SCHEMA_REGISTRY)
                                && names(Options.COLUMNS).isEmpty()
                        : format == AvroFormat.AVRO);
        arguments.needs(
                Options.SCHEMA_REGISTRY,
                isAvroTopic || arguments.find(Options.LABELS).orElse(null) instanceof Location.Topic,
                "a topic in Avro; an Avro file has its own schema");
        if (!isAvroTopic) {
            return format;
        }
        arguments.needs(
                Options.FORMAT, arguments.has(Options.SCHEMA_REGISTRY), "--schema-registry URL for Avro on a topic");

        return AvroFormat.AVRO;
    }

    private @Nullable RegistryAccess registry(Location topic) {
        return arguments
                .find(Options.SCHEMA_REGISTRY)
                .map(address -> new RegistryAccess(address, topic.name(), access))
                .orElse(null);
    }

    Input labels(@Nullable ClassLabels classes) {
        Map<Role, String> roles = roles();
        roles.keySet().retainAll(Set.of(Role.TARGET, Role.KEY, Role.ID, Role.TIME, Role.GROUP));
        Set<Role> needed = new HashSet<>(given(roles));
        needed.remove(Role.GROUP);
        // A label's message is as likely to be keyed by its id, so the id finds the key.
        roles.remove(Role.KEY, Role.KAFKA);
        needed.retainAll(roles.keySet());
        FieldRoles fields = new FieldRoles(
                roles, Map.of(), needed, null, List.of(), List.of(), List.of(), List.of(), FieldRoles.Spellings.NONE);
        Syntax syntax = syntax(registry(arguments.get(Options.LABELS)), "", names(Options.LABEL_COLUMNS));
        return probe(
                Options.LABELS, schema(syntax, fields, classes).with(Schema.Trait.HOLDS_ONLY_LABELS, true), null, true);
    }

    private List<String> names(Option<List<String>> option) {
        return arguments.find(option).orElse(List.of());
    }

    private Syntax syntax(@Nullable RegistryAccess registry, String delimiter, List<String> columns) {
        return new Syntax(
                JsonFormat.JSON, arguments.find(Options.ENCODING).orElse(null), registry, false, delimiter, columns, 0);
    }

    private Map<Role, String> roles() {
        Map<Role, String> roles = new EnumMap<>(Role.class);
        Options.ROLES.forEach((role, option) -> arguments.find(option).ifPresent(name -> roles.put(role, name)));
        roles.replace(Role.TIME, "none", Options.TIME.defaultText());
        if (arguments.get(Options.WIDE)) {
            Stream.of(Options.TARGET, Options.TIME)
                    .forEach(option -> arguments.needs(
                            option, false, "to be left out with --wide, whose columns are the times and the labels"));
            roles.keySet().removeAll(Set.of(Role.TARGET, Role.TIME));
        }
        if (countsRows() && !arguments.has(Options.TARGET)) {
            roles.remove(Role.TARGET);
        }
        return roles;
    }

    private Set<Role> given(Map<Role, String> roles) {
        return roles.keySet().stream()
                .filter(role ->
                        arguments.has(requireNonNull(Options.ROLES.get(role))) && !(role == Role.TIME && ignoresTime()))
                .collect(Collectors.toSet());
    }

    private boolean countsRows() {
        return arguments.has(Options.EVERY)
                && arguments.get(Options.AGGREGATE).stream().allMatch(Aggregate.COUNT::equals);
    }

    private boolean ignoresTime() {
        return arguments.get(Options.TIME).equals("none");
    }

    private Schema schema(Syntax syntax, FieldRoles fields, @Nullable ClassLabels classes) {
        ValueFormat values = new ValueFormat(
                names(Options.MISSING),
                arguments
                        .find(Options.DECIMAL)
                        .map(mark -> mark.equals("comma") || mark.equals(","))
                        .orElse(null),
                classes,
                arguments.find(Options.BASELINE_AS).map("margin"::equals).orElse(null),
                arguments.find(Options.TIME_FORMAT).orElse(null),
                spec.zone().orElse(ZoneOffset.UTC));
        String timeNeededBy = arguments.has(Options.EVERY)
                ? Options.EVERY.flag()
                : arguments.get(Options.ORDER).equals("time")
                        ? "--order time"
                        : arguments.has(Options.LABEL_DELAY)
                                ? Options.LABEL_DELAY.flag()
                                : spec.needsTime() ? "--seasons" : null;
        String needing = timeNeededBy != null ? timeNeededBy : timeWantedBy();
        if (ignoresTime() && needing != null) {
            throw new UsageException(needing + " needs a time, and --time none leaves it out");
        }

        return new Schema(syntax, fields, values, FieldTypes.UNKNOWN, timeNeededBy, Set.of())
                .with(Schema.Trait.KEEPS_PADDING, spelling == KeySpelling.AS_WRITTEN)
                .with(Schema.Trait.IGNORES_TIME, ignoresTime())
                .with(Schema.Trait.WIDE, arguments.get(Options.WIDE))
                .with(Schema.Trait.BUCKETED, arguments.has(Options.EVERY))
                .with(Schema.Trait.LEARNS_UPDATES, arguments.get(Options.LEARN_UPDATES))
                .with(Schema.Trait.KEEPS_RAW, arguments.has(Options.REJECTED));
    }

    private @Nullable String timeWantedBy() {
        return Stream.of(
                        Options.EVERY,
                        Options.LABEL_DELAY,
                        Options.FORECAST,
                        Options.HOLIDAYS,
                        Options.ALERT_AFTER,
                        Options.ALERT_AHEAD)
                .filter(arguments::has)
                .map(Option::flag)
                .findFirst()
                .orElse(spec.needsTime() ? "--seasons" : null);
    }

    private Input probe(Option<Location> option, Schema schema, @Nullable Format format, boolean needsTarget) {
        Location location = arguments.get(option);
        String timeWantedBy = schema.has(Schema.Trait.HOLDS_ONLY_LABELS) ? null : timeWantedBy();
        if (location instanceof Location.Topic topic) {
            new Topics(access).requireExisting(topic);
            boolean isTable = !schema.syntax().columns().isEmpty();
            Schema assumed = schema.with(schema.syntax()
                            .withFormat(format != null ? format : isTable ? CsvFormat.CSV : JsonFormat.JSON))
                    .with(Schema.Trait.REMEMBERS_SPELLINGS, arguments.has(Options.FROM_SAVEPOINT) && !isTable);
            Probe probe = new Probe(location.name(), assumed, needsTarget, timeWantedBy, notes);
            TopicSample sample = TopicSample.of(topic, access, arguments.get(Options.BOUNDED), assumed, notes);
            String reading = probe.topic(sample.sample());
            return new Input(location, probe.schema(), reading, probe.disorder(), sample.isFedLate(probe.schema()));
        }
        if (location instanceof Location.File file && !Files.isDirectory(file.path())) {
            Destinations.checkReadable(option.flag(), file.path(), file.name());
        }
        try {
            LocalInputs.conversion(location).ifPresent(notes);
            Probe probe = new Probe(location.name(), schema, needsTarget, timeWantedBy, notes);
            String reading = probe.file(() -> LocalInputs.peek(location), format);
            return new Input(location, probe.schema(), reading, probe.disorder(), false);
        } catch (IOException e) {
            throw new UsageException(
                    option.flag() + ": cannot read " + location.name() + ": "
                            + requireNonNullElse(e.getMessage(), "it is cut short"),
                    e);
        }
    }
}
