package io.otol.flink.internal.input.probe;

import io.otol.flink.internal.input.Formats;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.frame.LineFramer;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Completes a schema from an input's first records, and tells the user what it found. */
public final class Probe {
    /** A smaller share of baselines that are no probabilities, or fewer above 1, are slips. */
    private static final double MORE_THAN_SLIPS = 0.02;

    private static final int FEWEST_LARGE = 8;

    private final String input;

    private final boolean needsTarget;
    private final @Nullable String timeWantedBy;
    private final Consumer<String> warnings;
    private Schema schema;
    private Disorder disorder = Disorder.NONE;

    /**
     * @param needsTarget false if labels come from elsewhere, or the models are already trained
     * @param timeWantedBy an option that is of no use without a time, or null
     */
    public Probe(
            String input,
            Schema schema,
            boolean needsTarget,
            @Nullable String timeWantedBy,
            Consumer<String> warnings) {
        this.input = input;
        this.schema = schema;
        this.needsTarget = needsTarget;
        this.timeWantedBy = timeWantedBy;
        this.warnings = warnings;
    }

    public Schema schema() {
        return schema;
    }

    /** Of a file that has been looked at. */
    public Disorder disorder() {
        return disorder;
    }

    /** Returns how the file is read, in words. The format is null unless the user gave it. */
    public String file(Sample.Opener opener, @Nullable Format format) throws IOException {
        Sample lines = Sample.read(opener, schema, LineFramer::new);
        List<String> texts = lines.textsWithStart(opener, schema);
        if (texts.isEmpty()) {
            throw new UsageException(input + " is empty");
        }
        schema = schema.with(schema.syntax().withFormat(format != null ? format : guess(withoutComments(texts))));
        if (schema.syntax().format() != AvroFormat.AVRO && AvroFormat.AVRO.sniff(texts) == Format.Sign.CONTENT) {
            throw new UsageException(input + " is an Avro file: leave out --format and --columns");
        }
        schema = schema.with(Format.of(schema).prepare(withoutComments(texts), schema.syntax()));
        Sample sample = Sample.read(opener, schema, in -> Format.of(schema).frame(in, schema));
        if (!schema.is(Dialect.Layout.NESTED)
                && schema.syntax().encoding() == null
                && !sample.records().stream().allMatch(Encodings::isUtf8)) {
            warnings.accept(input + " is not UTF-8, and is read as Windows-1252; --encoding names another");
        }
        schema = schema.with(Format.of(schema).findHeader(input, sample, schema, warnings));
        Survey survey = Format.of(schema).surveyFile(sample, schema);
        resolveNames(survey, sample.isWhole());
        if (!schema.is(Dialect.Layout.INDEXED)) {
            schema = schema.with(Typing.resolve(survey, schema, warnings));
        }
        if (schema.values().classes() != null && schema.values().baselineIsMargin() == null && showsMargins(survey)) {
            schema = schema.with(schema.values().withMargins());
            warnings.accept(
                    "the baseline has values below 0, and is read as a margin; --baseline-as probability rejects those");
        }
        TimeColumn time = new TimeColumn(input, survey, schema, timeWantedBy != null, warnings);
        schema = time.settle(opener);
        Optional.ofNullable(timeWantedBy).ifPresent(time::require);
        if (schema.fields().features() == null && !schema.is(Dialect.Layout.INDEXED) && hasOnlyLabels(survey)) {
            schema = schema.with(
                    schema.fields().withFeatures(List.of(), schema.fields().ignored()));
        }
        if (!schema.has(Schema.Trait.HOLDS_ONLY_LABELS) && !schema.has(Schema.Trait.BUCKETED) && time.isKnown()) {
            judge(new RowTimes(opener, schema));
        }
        if (schema.values().classes() != null
                && !schema.has(Schema.Trait.HOLDS_ONLY_LABELS)
                && !disorder.hasTimes()
                && ClassBlocks.areSorted(opener, schema)) {
            disorder = Disorder.BY_CLASS;
        }
        return describe(survey, sample);
    }

    /** One negative value, however often it comes, may be a code for a missing probability. */
    private boolean showsMargins(Survey survey) {
        Survey.Column column = survey.columns.get(schema.field(Role.BASELINE));
        List<String> texts = column == null
                ? List.of()
                : column.all().stream().filter(text -> !schema.isMissing(text)).toList();
        double[] values =
                texts.stream().mapToDouble(Numbers::parseWithEitherMark).toArray();
        double[] negative = Arrays.stream(values).filter(value -> value < 0).toArray();
        if (Arrays.stream(negative).distinct().count() > 1 && negative.length >= MORE_THAN_SLIPS * texts.size()) {
            return true;
        }
        long large = Arrays.stream(values).filter(value -> value > 1).distinct().count();
        if (large >= Math.max(FEWEST_LARGE, MORE_THAN_SLIPS * texts.size())) {
            // To reject those rows would leave a comparison on the others, and its verdict would mislead.
            throw new UsageException(
                    "--baseline has many values above 1: divide percentages by 100, or for margins add --baseline-as margin");
        }
        return false;
    }

    private void judge(RowTimes times) {
        disorder = times.disorder();
        if (disorder.withinKeys() && !disorder.canBeSorted()) {
            warnings.accept(
                    input
                            + " is not in the order of its times, and is learned as it is, since some rows with an id have none; --order time sorts it, and rejects those");
        }
        if (times.standStill()) {
            warnings.accept(
                    "all rows of " + input
                            + " have the same time, so none is predicted with another's label; --time none learns them one by one");
        }
        times.rawness()
                .filter(any -> schema.values().classes() == null && !schema.has(Schema.Trait.WIDE))
                .ifPresent(
                        sign -> warnings.accept(
                                input + " has " + sign
                                        + ", and each row is learned by itself; for a series of totals add --every, such as --every 1d --aggregate sum"));
    }

    /** A topic's sample depends on when it is taken, so it types no field: a restart must read every record alike. */
    public String topic(Sample sample) {
        Survey survey = Format.of(schema).survey(sample, schema);
        resolveNames(survey, sample.isWhole());
        TimeColumn time = new TimeColumn(input, survey, schema, timeWantedBy != null, warnings);
        time.suggest();
        Typing.sentences(survey, schema)
                .forEach(path -> warnings.accept("--text " + path + " would learn its sentences as words"));
        // Where every record must have a time, the message's own stands in.
        if (timeWantedBy != null && schema.timeNeededBy() == null) {
            time.require(timeWantedBy);
        }
        return describe(survey, sample);
    }

    /** Matches the names in the options with those of an input that declares all its fields. */
    public void declared(Set<String> paths) {
        schema = new FieldNames(input, schema, paths, true, warnings).resolve(needsTarget);
    }

    /** With {@code --columns} it is a table of some kind. */
    private Format guess(List<String> lines) {
        Format guessed = Formats.guess(input, lines);
        return schema.syntax().columns().isEmpty() || guessed.layout() == Dialect.Layout.TABLE
                ? guessed
                : CsvFormat.CSV;
    }

    private static List<String> withoutComments(List<String> lines) {
        List<String> rest =
                lines.stream().dropWhile(line -> line.startsWith("#")).toList();
        return rest.isEmpty() ? lines : rest;
    }

    private void resolveNames(Survey survey, boolean isWhole) {
        Set<String> known = schema.is(Dialect.Layout.INDEXED) ? Set.of() : survey.paths();
        schema = new FieldNames(input, schema, known, isWhole || schema.is(Dialect.Layout.TABLE), warnings)
                .resolve(needsTarget);
        if (schema.has(Schema.Trait.WIDE) && !known.isEmpty()) {
            checkWide(survey);
        }
    }

    private void checkWide(Survey survey) {
        List<Survey.Column> series = survey.columns.entrySet().stream()
                .filter(column -> schema.roleOf(column.getKey()) == Role.TARGET)
                .map(Map.Entry::getValue)
                .toList();
        if (series.isEmpty()) {
            throw new UsageException("--wide: no column of " + input + " is headed by a year or a date");
        }
        if (series.get(0).all().size() > 1
                && schema.fields().of(Role.KEY).stream()
                        .noneMatch(key -> key.equals(Role.KAFKA) || survey.columns.containsKey(key))) {
            throw new UsageException(
                    "--wide: each row of " + input + " is a series of its own: name what tells them apart with --key");
        }
    }

    /** A bare time series. In JSON, a record with an id and no features is a late label instead. */
    private boolean hasOnlyLabels(Survey survey) {
        return survey.columns.keySet().stream().anyMatch(path -> schema.roleOf(path) == Role.TARGET)
                && (schema.is(Dialect.Layout.TABLE) || !survey.columns.containsKey(schema.field(Role.ID)))
                && survey.structures.isEmpty()
                && survey.columns.keySet().stream()
                        .noneMatch(path -> schema.isFeature(path)
                                && (schema.sampledKind(path) != Kind.DATE
                                        || schema.lists(schema.fields().categorical(), path)));
    }

    private String describe(Survey survey, Sample sample) {
        if (needsTarget || schema.values().classes() != null) {
            Reading.checkLabels(survey, schema, warnings);
        }
        Reading.checkUnits(survey, schema, warnings);
        Doubts.check(survey, schema, warnings);
        if (needsTarget && !schema.has(Schema.Trait.BUCKETED)) {
            Leaks.check(sample, schema, warnings);
        }
        return Reading.describe(input, survey, schema);
    }
}
