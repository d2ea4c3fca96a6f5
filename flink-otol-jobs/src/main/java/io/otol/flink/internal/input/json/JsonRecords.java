package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.FeatureList;
import io.otol.flink.internal.input.schema.Field;
import io.otol.flink.internal.input.schema.KeptFields;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Values;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One JSON object, read as a stream of tokens. */
final class JsonRecords implements RecordParser {

    /** Past so many, the cache of fields starts anew, so that ever new names cannot fill the memory. */
    private static final int MOST_CACHED_CHARS = 8 << 20;

    private static final int CHARS_PER_FIELD = 100;

    private final Schema schema;
    private final boolean namesElements;
    private final Envelopes envelopes;
    private final JsonPicker picker;
    private Field root;
    private long cachedChars;
    private long record;

    JsonRecords(Schema schema) {
        this.schema = schema;
        namesElements = schema.namesElements();
        envelopes = new Envelopes(schema);
        picker = new JsonPicker(KeptFields.paths(schema));
        root = new Field(schema, "");
    }

    @Override
    public boolean parse(byte[] bytes, Assembler assembler) {
        record++;
        if (cachedChars > MOST_CACHED_CHARS) {
            root = new Field(schema, "");
            cachedChars = 0;
        }
        try (JsonParser json = JsonTrees.FACTORY.createParser(bytes)) {
            JsonToken first = json.nextToken();
            if (first == null) {
                return false;
            }
            if (first != JsonToken.START_OBJECT) {
                json.skipChildren();
                throw new RefusedException("the record is not a JSON object");
            }
            readObject(json, root, assembler);
            if (json.nextToken() != null) {
                throw new RefusedException("broken JSON: more follows the object");
            }
            if (assembler.kept.isOn()) {
                picker.pick(bytes, assembler.kept::put);
            }
            return true;
        } catch (StreamConstraintsException e) {
            throw new RefusedException(describeLimit(e.getOriginalMessage()));
        } catch (IOException e) {
            String detail = e instanceof JsonProcessingException broken ? broken.getOriginalMessage() : e.getMessage();
            String brief = String.valueOf(detail)
                    .replaceFirst("(?s)( \\((start marker|for \\w+ starting).*|: (was )?expect.*|: maybe a.*)", "");
            throw new RefusedException("broken JSON: " + brief + (brief.contains("UTF-8") ? " (see --encoding)" : ""));
        }
    }

    @Override
    public @Nullable List<byte[]> unwrap(byte[] bytes) {
        return envelopes.open(bytes);
    }

    private static String describeLimit(String message) {
        if (message.contains("nesting")) {
            return "the nesting is deeper than the limit of " + JsonTrees.DEEPEST + " levels";
        }
        return message.startsWith("Name")
                ? "a field's name is longer than the limit of 1,024 bytes"
                : "a number is longer than the limit of 1,000 digits";
    }

    private void readObject(JsonParser json, Field object, Assembler assembler) throws IOException {
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            Field field = member(object, name, false);
            if (field.seenIn == record) {
                assembler.refuse("the field " + Names.quote(field.path) + " stands twice");
            }
            field.seenIn = record;
            json.nextToken();
            readValue(json, field, assembler);
        }
    }

    private void readValue(JsonParser json, Field field, Assembler assembler) throws IOException {
        JsonToken token = json.currentToken();
        if (token.isStructStart()) {
            readStructure(json, field, assembler);
        } else if (token.isNumeric() && assembler.takesNumber(field)) {
            assembler.number(field, json.getDoubleValue());
        } else if (token == JsonToken.VALUE_STRING) {
            assembler.text(field, json.getText(), field.decimalComma);
        } else {
            assembler.text(field, token == JsonToken.VALUE_NULL ? "" : Numbers.canonical(json.getText()), false);
        }
    }

    private void readStructure(JsonParser json, Field field, Assembler assembler) throws IOException {
        boolean isArray = json.isExpectedStartArrayToken();
        assembler.hasContainer |= field.isContainer;
        if (field.role != null && field.role != Role.EXPERT) {
            assembler.refuse("the " + field.role.option() + " " + Names.quote(field.path) + " is "
                    + (isArray ? "an array" : "an object") + ", not one value");
            json.skipChildren();
        } else if (!isArray) {
            readObject(json, field, assembler);
        } else if (field.role == Role.EXPERT) {
            json.nextToken();
            readVector(json, field, List.of(), assembler.expert, assembler.values);
        } else {
            readArray(json, field, assembler);
        }
    }

    /** An array of texts, some of them words, is a set of tags. Any other goes by position. */
    private void readArray(JsonParser json, Field field, Assembler assembler) throws IOException {
        boolean isDeclared = field.kind == Kind.TEXT;
        List<String> texts = List.of();
        for (JsonToken token = json.nextToken();
                field.takesTags && (token == JsonToken.VALUE_STRING || (isDeclared && token.isScalarValue()));
                token = json.nextToken()) {
            texts = texts.isEmpty() ? new ArrayList<>() : texts;
            texts.add(token == JsonToken.VALUE_NULL ? "" : json.getText().strip());
        }
        boolean areTags = texts.isEmpty()
                ? !field.isContainer || field.isNamedAlone
                : texts.stream().anyMatch(assembler.values::isWord)
                        && (!field.isContainer
                                || field.isNamedAlone
                                || texts.stream().allMatch(assembler.values::isWord));
        if (field.takesTags && json.hasToken(JsonToken.END_ARRAY) && (isDeclared || areTags)) {
            assembler.tags(field, texts.stream().filter(tag -> !tag.isEmpty()).toList());
        } else if (field.isContainer && !namesElements) {
            readVector(json, field, texts, assembler.contained, assembler.values);
        } else {
            int i = 0;
            for (String text : texts) {
                Field element = member(field, "[" + i++ + "]", true);
                assembler.text(element, text, element.decimalComma);
            }
            for (; !json.hasToken(JsonToken.END_ARRAY); json.nextToken()) {
                readValue(json, member(field, "[" + i++ + "]", true), assembler);
            }
        }
    }

    /** Goes on after the texts that have been read, at the current token. */
    private static void readVector(JsonParser json, Field field, List<String> texts, FeatureList vector, Values values)
            throws IOException {
        vector.isArray = true;
        texts.forEach(text -> values.addFeature(vector, field, text, field.decimalComma));
        for (JsonToken token = json.currentToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
            if (token.isNumeric()) {
                vector.add(field.name, values.unlessMissing(json.getDoubleValue()), null);
            } else if (token.isStructStart()) {
                vector.refuse("the array " + Names.quote(field.path) + " holds more than numbers");
                json.skipChildren();
            } else {
                values.addFeature(vector, field, json.getText().strip(), field.decimalComma);
            }
        }
    }

    private Field member(Field parent, String name, boolean isElement) {
        Field known = parent.knownMember(name);
        if (known != null) {
            return known;
        }
        cachedChars += parent.path.length() + name.length() + CHARS_PER_FIELD;
        if (cachedChars > 3L * MOST_CACHED_CHARS) {
            throw new RefusedException(FeatureList.TOO_MANY + ", or of 16 MB of their names");
        }
        return parent.addMember(name, isElement);
    }
}
