package io.otol.flink.internal.probe;

import io.otol.flink.internal.decode.Cells;
import io.otol.flink.internal.decode.Format;
import io.otol.flink.internal.decode.Kind;
import io.otol.flink.internal.decode.Role;
import io.otol.flink.internal.decode.Schema;
import io.otol.flink.internal.frame.Framing;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Completes a schema from an input's first records, and tells the user what it found. */
public final class Probe {
    private final String input;
    private final Schema schema;
    private final boolean needsTarget;
    private final Consumer<String> warnings;

    /** @param needsTarget false if labels come from elsewhere, or the models are already trained */
    public Probe(String input, Schema schema, boolean needsTarget, Consumer<String> warnings) {
        this.input = input;
        this.schema = schema;
        this.needsTarget = needsTarget;
        this.warnings = warnings;
    }

    /** Returns how the file is read, in words. The format is null unless the user gave it. */
    public String file(Sample.Opener opener, @Nullable Format format) throws IOException {
        Sample lines = Sample.read(opener, schema, Framing.LINES);
        List<String> texts = lines.textsWithStart(opener, schema);
        if (texts.isEmpty()) {
            throw new UsageException(input + " is empty");
        }
        schema.format =
                format != null ? format : schema.columns.isEmpty() ? FormatGuess.format(input, texts) : Format.CSV;
        schema.framing = FormatGuess.framing(schema.format, texts);
        Sample sample = schema.framing == Framing.LINES ? lines : Sample.read(opener, schema, schema.framing);
        if (schema.format != Format.JSON
                && schema.encoding == null
                && !sample.records().stream().allMatch(Encodings::isUtf8)) {
            warnings.accept(input + " is not UTF-8, and is read as Windows-1252; --encoding names another");
        }
        Survey survey = schema.format == Format.CSV ? surveyTable(sample) : survey(sample);
        resolveNames(survey, sample.isWhole());
        if (schema.format != Format.LIBSVM) {
            Typing.resolve(survey, schema, warnings);
        }
        if (schema.features == null && schema.format != Format.LIBSVM && hasOnlyLabels(survey)) {
            schema.features = List.of();
        }
        return describe(survey);
    }

    /** A topic's sample depends on when it is taken, so it types no field: a restart must read every record alike. */
    public String topic(Sample sample, @Nullable Format format) {
        schema.format = format != null ? format : schema.columns.isEmpty() ? Format.JSON : Format.CSV;
        if (schema.format == Format.CSV && schema.columns.isEmpty()) {
            throw new UsageException("CSV on a topic has no header: name its columns with --columns");
        }
        Survey survey = schema.format == Format.CSV
                ? Survey.ofTable(schema.columns, widestSplit(sample.texts()))
                : survey(sample);
        resolveNames(survey, sample.isWhole());
        return describe(survey);
    }

    private List<List<String>> widestSplit(List<String> lines) {
        return (schema.delimiter.isEmpty() ? Cells.DELIMITERS.stream() : Stream.of(schema.delimiter))
                .map(delimiter -> TableLayout.split(lines, delimiter))
                .max(Comparator.comparingLong(rows -> rows.stream()
                        .filter(row -> row.size() == schema.columns.size())
                        .count()))
                .orElseThrow();
    }

    private Survey surveyTable(Sample sample) {
        List<List<String>> rows = TableLayout.resolve(input, sample.texts(), schema, warnings);
        return Survey.ofTable(schema.columns, rows);
    }

    private Survey survey(Sample sample) {
        return schema.format == Format.JSON
                ? Survey.ofJson(sample.records())
                : Survey.ofLibsvm(sample.texts(), schema.roles.getOrDefault(Role.TARGET, "y"));
    }

    private void resolveNames(Survey survey, boolean isWhole) {
        Set<String> known = schema.format == Format.LIBSVM ? Set.of() : survey.paths();
        new FieldNames(input, schema, known, isWhole || schema.format == Format.CSV, warnings).resolve(needsTarget);
    }

    /** A bare time series. In JSON, a record with an id and no features is a late label instead. */
    private boolean hasOnlyLabels(Survey survey) {
        return survey.columns.containsKey(schema.roles.get(Role.TARGET))
                && (schema.format == Format.CSV || !survey.columns.containsKey(schema.roles.get(Role.ID)))
                && survey.structures.isEmpty()
                && survey.columns.keySet().stream()
                        .noneMatch(path -> schema.isFeature(path)
                                && (schema.kinds.get(path) != Kind.DATE || schema.lists(schema.categorical, path)));
    }

    private String describe(Survey survey) {
        if (needsTarget || schema.classes != null) {
            Reading.checkLabels(survey, schema, warnings);
        }
        Reading.checkUnits(survey, schema, warnings);
        return Reading.describe(input, survey, schema);
    }
}
