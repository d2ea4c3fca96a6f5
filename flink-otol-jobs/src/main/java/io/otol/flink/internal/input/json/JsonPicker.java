package io.otol.flink.internal.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.otol.core.part.RefusedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Collection;
import java.util.Set;
import java.util.function.BiConsumer;

/** Copies the values at some paths out of a record, with their types, and numbers with their spelling. */
public final class JsonPicker {
    private final Set<String> paths;

    /** Paths are written as in the options: {@code meta.store}, {@code tags[0]}. */
    public JsonPicker(Collection<String> paths) {
        this.paths = Set.copyOf(paths);
    }

    /** Tells the path and the JSON of each that the record has. It must have been parsed before, and found whole. */
    public void pick(byte[] record, BiConsumer<String, String> found) {
        try {
            pickInside(record, "", found);
        } catch (IOException e) {
            throw new RefusedException("broken JSON: a kept field cannot be read");
        }
    }

    private void pickInside(byte[] structure, String path, BiConsumer<String, String> found) throws IOException {
        try (JsonParser json = JsonTrees.FACTORY.createParser(structure)) {
            json.nextToken();
            pickInside(json, path, found);
        }
    }

    private void pickInside(JsonParser json, String parent, BiConsumer<String, String> found) throws IOException {
        boolean isArray = json.isExpectedStartArrayToken();
        for (int i = 0; !json.nextToken().isStructEnd(); i++) {
            String path = isArray
                    ? parent + "[" + i + "]"
                    : parent.isEmpty() ? json.currentName() : parent + "." + json.currentName();
            JsonToken token = isArray ? json.currentToken() : json.nextToken();
            boolean holdsMore = token.isStructStart()
                    && paths.stream().anyMatch(other -> other.length() > path.length() && other.startsWith(path));
            if (paths.contains(path)) {
                byte[] value = copy(json);
                found.accept(path, new String(value, UTF_8));
                if (holdsMore) {
                    pickInside(value, path, found);
                }
            } else if (holdsMore) {
                pickInside(json, path, found);
            } else {
                json.skipChildren();
            }
        }
    }

    private static byte[] copy(JsonParser json) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = JsonTrees.FACTORY.createGenerator(bytes)) {
            do {
                if (!json.currentToken().isNumeric()) {
                    out.copyCurrentEvent(json);
                } else if (Character.isDigit(json.getText().charAt(json.getTextLength() - 1))) {
                    out.writeNumber(json.getText());
                } else {
                    // NaN and the infinities are read, but are not JSON.
                    out.writeString(json.getText());
                }
            } while (!out.getOutputContext().inRoot() && json.nextToken() != null);
        }
        return bytes.toByteArray();
    }
}
