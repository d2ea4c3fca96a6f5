package io.otol.flink.internal.input.json;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.frame.LineFramer;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** JSON Lines, one array of objects, or indented objects. */
public enum JsonFormat implements Format {
    JSON;

    private static final Pattern ARRAY = Pattern.compile("(?s)\\[\\s*([{\\]].*)?");
    private static final ObjectMapper TREES = new ObjectMapper(JsonTrees.FACTORY.copy());

    @Override
    public List<String> words() {
        return List.of("json", "jsonl", "ndjson");
    }

    @Override
    public Dialect.Layout layout() {
        return Dialect.Layout.NESTED;
    }

    @Override
    public RecordParser parser(Schema schema) {
        return new JsonRecords(schema);
    }

    @Override
    public Format.Sign sniff(List<String> lines) {
        String first = lines.get(0).strip();
        if (opensDocument(first) || Format.most(lines, line -> line.strip().startsWith("{"))) {
            return Format.Sign.CONTENT;
        }
        return first.startsWith("{") ? Format.Sign.FIRST_LINE : Format.Sign.NONE;
    }

    @Override
    public Syntax prepare(List<String> lines, Syntax syntax) {
        String first = lines.get(0).strip();
        return syntax.withSpansLines(opensDocument(first)
                && (first.startsWith("[")
                        || !Format.most(
                                lines,
                                line -> line.startsWith("{") && line.strip().endsWith("}"))));
    }

    private static boolean opensDocument(String line) {
        return ARRAY.matcher(line).matches() || line.equals("{");
    }

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return schema.syntax().spansLines() ? new DocumentFramer(in) : new LineFramer(in);
    }

    @Override
    public Survey survey(Sample sample, Schema schema) {
        Survey survey = new Survey();
        Envelopes envelopes = new Envelopes(schema);
        for (byte[] record : sample.records().stream()
                .flatMap(message -> inside(message, envelopes))
                .toList()) {
            try {
                TREES.readTree(record)
                        .properties()
                        .forEach(member -> add(survey, schema, member.getKey(), member.getValue()));
            } catch (IOException e) {
                // The job rejects it, with the reason.
            }
        }
        return survey;
    }

    private static Stream<byte[]> inside(byte[] message, Envelopes envelopes) {
        try {
            return requireNonNullElse(envelopes.open(message), List.of(message)).stream();
        } catch (RefusedException notLearned) {
            return Stream.empty();
        }
    }

    private static void add(Survey survey, Schema schema, String path, JsonNode value) {
        if (!survey.hasRoomFor(path)) {
            return;
        }
        if (value.isArray() && schema.takesTags(path) && areTags(value)) {
            survey.structures.add(path);
            survey.tags.add(path);
        } else if (value.isContainerNode()) {
            survey.structures.add(path);
            value.properties().forEach(member -> add(survey, schema, path + "." + member.getKey(), member.getValue()));
            for (int i = 0; value.isArray() && i < value.size(); i++) {
                add(survey, schema, path + "[" + i + "]", value.get(i));
            }
        } else {
            Survey.Column column = survey.column(path);
            (value.isNumber() ? column.numbers : column.texts)
                    .add(value.isNull() ? "" : value.asText().strip());
        }
    }

    private static boolean areTags(JsonNode array) {
        List<JsonNode> elements =
                StreamSupport.stream(array.spliterator(), false).toList();
        return elements.stream().allMatch(JsonNode::isTextual)
                && elements.stream()
                        .anyMatch(element -> Double.isNaN(
                                Numbers.parseWithEitherMark(element.asText().strip())));
    }
}
