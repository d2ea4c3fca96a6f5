package io.otol.flink.internal.job;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.probe.Probe;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.input.source.TopicSample;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.serial.JavaObjects;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes an input's schema from the options and from its first records. */
public final class Inputs {
    private final Arguments arguments;
    private final KafkaAccess access;
    private final LearnerSpec spec;
    private final Consumer<String> notes;

    /** @param reading how it is read, in words */
    public record Input(Location location, Schema schema, String reading) {
        Input pooled() {
            try {
                Schema copy = JavaObjects.read(JavaObjects.write(schema), Schema.class, Schema.class.getClassLoader());
                copy.poolsKeys = true;
                return new Input(location, copy, reading);
            } catch (IOException | ClassNotFoundException e) {
                throw new IllegalStateException("a schema is serializable", e);
            }
        }
    }

    /** The notes are for the user. */
    public Inputs(Arguments arguments, KafkaAccess access, Consumer<String> notes) {
        this.arguments = arguments;
        this.access = access;
        spec = Learners.spec(arguments);
        this.notes = notes;
    }

    /** What the options say of an input of events, before it is looked at. */
    public Schema eventSchema(@Nullable ClassLabels classes) {
        Schema schema = schema(classes);
        schema.columns = arguments.find(Options.COLUMNS).orElse(List.of());
        schema.delimiter = arguments.find(Options.DELIMITER).orElse("");
        schema.features = arguments
                .find(Options.FEATURES)
                .map(names -> names.equals(List.of("none")) ? List.<String>of() : names)
                .orElse(null);
        schema.ignored = arguments.find(Options.IGNORE).orElse(List.of());
        schema.categorical = arguments.find(Options.CATEGORICAL).orElse(List.of());
        schema.text = arguments.find(Options.TEXT).orElse(List.of());
        schema.kept = arguments.find(Options.KEEP).orElse(List.of());
        schema.baselineIsProbability = arguments.get(Options.BASELINE_AS).equals("probability");
        return schema;
    }

    /** @param classes null for regression */
    public Input events(@Nullable ClassLabels classes, boolean needsTarget) {
        Schema schema = eventSchema(classes);
        Location location = arguments.get(Options.INPUT);
        for (Option<String> option : List.of(Options.KEY, Options.TIME)) {
            if (arguments.get(option).equals(Schema.KAFKA) && !(location instanceof Location.Topic)) {
                throw new UsageException(option.flag() + " @kafka needs a topic as --input");
            }
        }
        Input input = probe(Options.INPUT, schema, settleFormat(location, schema), needsTarget);
        schema.takesLateLabels = schema.is(Format.Layout.NESTED)
                || Stream.of(Options.LABELS, Options.LABEL_TIMEOUT, Options.DEFAULT_LABEL)
                        .anyMatch(arguments::has);
        return input;
    }

    /** Null if the content is to tell. */
    private @Nullable Format settleFormat(Location location, Schema schema) {
        Format format = arguments.find(Options.FORMAT).orElse(null);
        boolean isAvroTopic = location instanceof Location.Topic
                && (format == null
                        ? arguments.has(Options.SCHEMA_REGISTRY) && schema.columns.isEmpty()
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
        schema.registry = registry(location);
        return AvroFormat.AVRO;
    }

    private @Nullable RegistryAccess registry(Location topic) {
        return arguments
                .find(Options.SCHEMA_REGISTRY)
                .map(address -> new RegistryAccess(address, topic.name(), access))
                .orElse(null);
    }

    Input labels(@Nullable ClassLabels classes) {
        Schema schema = schema(classes);
        schema.holdsOnlyLabels = true;
        schema.registry = registry(arguments.get(Options.LABELS));
        schema.columns = arguments.find(Options.LABEL_COLUMNS).orElse(List.of());
        schema.roles.keySet().retainAll(Set.of(Role.TARGET, Role.KEY, Role.ID, Role.TIME));
        // A label's message is as likely to be keyed by its id, so the id finds the key.
        schema.roles.remove(Role.KEY, Schema.KAFKA);
        schema.givenRoles.retainAll(schema.roles.keySet());
        return probe(Options.LABELS, schema, null, true);
    }

    private Schema schema(@Nullable ClassLabels classes) {
        Schema schema = new Schema(JsonFormat.JSON);
        schema.rules = arguments.find(Options.READING_RULES).orElse(ReadingRules.NEWEST);
        Options.ROLES.forEach((role, option) -> {
            arguments.find(option).ifPresent(name -> schema.roles.put(role, name));
            if (arguments.has(option)) {
                schema.givenRoles.add(role);
            }
        });
        schema.classes = classes;
        schema.learnsUpdates = arguments.get(Options.LEARN_UPDATES);
        schema.keepsRaw = arguments.has(Options.REJECTED);
        schema.encoding = arguments.find(Options.ENCODING).orElse(null);
        schema.decimalComma = arguments
                .find(Options.DECIMAL)
                .map(mark -> mark.equals("comma") || mark.equals(","))
                .orElse(null);
        schema.missingCodes = arguments.find(Options.MISSING).orElse(List.of());
        schema.timeFormat = arguments.find(Options.TIME_FORMAT).orElse(null);
        schema.zone = spec.zone().orElse(ZoneOffset.UTC);
        schema.timeNeededBy = arguments.get(Options.ORDER).equals("time")
                ? "--order time"
                : arguments.has(Options.LABEL_DELAY)
                        ? Options.LABEL_DELAY.flag()
                        : spec.needsTime() ? "--seasons" : null;
        if (arguments.get(Options.TIME).equals("none")) {
            String needing = schema.timeNeededBy != null ? schema.timeNeededBy : timeWantedBy();
            if (needing != null) {
                throw new UsageException(needing + " needs a time, and --time none leaves it out");
            }
            schema.ignoresTime = true;
            schema.givenRoles.remove(Role.TIME);
            schema.roles.put(Role.TIME, Options.TIME.defaultText());
        }
        return schema;
    }

    private @Nullable String timeWantedBy() {
        return Stream.of(Options.LABEL_DELAY, Options.FORECAST)
                .filter(arguments::has)
                .map(Option::flag)
                .findFirst()
                .orElse(spec.needsTime() ? "--seasons" : null);
    }

    private Input probe(Option<Location> option, Schema schema, @Nullable Format format, boolean needsTarget) {
        Location location = arguments.get(option);
        Probe probe =
                new Probe(location.name(), schema, needsTarget, schema.holdsOnlyLabels ? null : timeWantedBy(), notes);
        if (location instanceof Location.Topic topic) {
            new Topics(access).requireExisting(topic);
            schema.remembersSpellings = arguments.has(Options.FROM_SAVEPOINT) && schema.columns.isEmpty();
            schema.format = format != null ? format : schema.columns.isEmpty() ? JsonFormat.JSON : CsvFormat.CSV;
            Sample sample = TopicSample.of(topic, access, arguments.get(Options.BOUNDED), schema, notes);
            return new Input(location, schema, probe.topic(sample));
        }
        if (location instanceof Location.File file) {
            Destinations.checkReadable(option.flag(), file.path(), file.name());
        }
        try {
            return new Input(location, schema, probe.file(() -> LocalInputs.peek(location), format));
        } catch (IOException e) {
            throw new UsageException(
                    option.flag() + ": cannot read " + location.name() + ": "
                            + requireNonNullElse(e.getMessage(), "it is cut short"),
                    e);
        }
    }
}
