package io.otol.flink.internal.output.encode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import io.otol.flink.internal.channel.Column;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes one JSON object after another. A field that does not apply is left out. Not safe for several threads. */
public final class JsonLine {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();
    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,14}");

    private final ByteArrayBuilder bytes = new ByteArrayBuilder();
    private final JsonGenerator json;

    /** Writes a value's fields into the object that is open, for a record that is no output. */
    public interface FieldWriter<T> {
        void write(T value, JsonGenerator json) throws IOException;
    }

    public JsonLine() {
        try {
            json = FACTORY.createGenerator(bytes).setRootValueSeparator(null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Without a line end. */
    public <T> byte[] of(T value, FieldWriter<T> fields) {
        try {
            bytes.reset();
            json.writeStartObject();
            fields.write(value, json);
            json.writeEndObject();
            json.flush();
            return bytes.toByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public <T> byte[] of(T record, List<Column<T>> columns) {
        return of(record, (unused, out) -> writeFields(record, columns));
    }

    private void writeFields(Object record, List<? extends Column<?>> columns) throws IOException {
        for (Column<?> column : columns) {
            Object value = column.get(record);
            if (value != null) {
                json.writeFieldName(column.name());
                write(column, value);
            }
        }
    }

    private void write(Column<?> column, Object value) throws IOException {
        switch (column.type()) {
            case TEXT -> json.writeString((String) value);
            case NUMBER -> json.writeNumber((double) value);
            case INT, COUNT, TIME -> json.writeNumber(((Number) value).longValue());
            case FLAG -> json.writeBoolean((boolean) value);
            case BYTES -> json.writeBinary((byte[]) value);
            case LABEL -> writeLabel(value);
            case TEXT_MAP, NUMBER_MAP, JSON_MAP -> writeMap((Map<?, ?>) value, column.type() == Column.Type.JSON_MAP);
            case ROW -> writeRow(value, column.members());
            case TEXT_LIST, ROW_LIST -> {
                json.writeStartArray();
                for (Object element : (List<?>) value) {
                    if (element instanceof String text) {
                        json.writeString(text);
                    } else {
                        writeRow(element, column.members());
                    }
                }
                json.writeEndArray();
            }
        }
    }

    private void writeRow(Object row, List<? extends Column<?>> members) throws IOException {
        json.writeStartObject();
        writeFields(row, members);
        json.writeEndObject();
    }

    /** A class keeps the JSON type that its spelling suggests. */
    private void writeLabel(Object label) throws IOException {
        if (!(label instanceof String spelling)) {
            json.writeNumber((double) label);
        } else if (spelling.equals("true") || spelling.equals("false")) {
            json.writeBoolean(spelling.equals("true"));
        } else if (spelling.equals("1")
                || spelling.equals("0")
                || WHOLE.matcher(spelling).matches()) {
            json.writeNumber(spelling);
        } else {
            json.writeString(spelling);
        }
    }

    private void writeMap(Map<?, ?> entries, boolean holdsJson) throws IOException {
        json.writeStartObject();
        for (Map.Entry<?, ?> entry : entries.entrySet()) {
            json.writeFieldName((String) entry.getKey());
            if (holdsJson) {
                json.writeRawValue((String) entry.getValue());
            } else {
                json.writeObject(entry.getValue());
            }
        }
        json.writeEndObject();
    }
}
