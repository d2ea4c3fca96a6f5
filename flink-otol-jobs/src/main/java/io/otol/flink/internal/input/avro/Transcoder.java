package io.otol.flink.internal.input.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.RecordLimit;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Turns Avro's binary records into JSON, by the schema that they were written with. The library's own reader would allocate
 * whatever a damaged length asks for, so this one walks the schema over the library's decoder.
 */
final class Transcoder {
    /** Far past the limit that the JSON is then held to, and far from the end of the stack. */
    private static final int DEEPEST = 500;

    /** A record that is too large is read on, to find the next. But nulls take no bytes, so a damaged count needs an end. */
    private static final long MOST_WRITTEN = 256 << 20;

    /** Ends a small block sooner. In real data a byte gives the most as a null under the longest name: a quarter of this. */
    private static final long MOST_WRITTEN_PER_BYTE = 4096;

    /** For a record of a few bytes and many fields that are always null. */
    private static final long ALWAYS_WRITTEN = 1 << 16;

    /** What holding a record costs beside its JSON. */
    private static final int BYTES_OF_A_FRAME = 64;

    /** Of an array's elements that take no bytes, such as nulls: a count of four bytes can ask for millions. */
    private static final int MOST_EMPTY_ELEMENTS = 1000;

    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();

    private static final ObjectMapper TREES = new ObjectMapper();

    private final BinaryDecoder in;

    private final int length;
    private final Capped written = new Capped();
    private long allowance;
    private int emptyElements;
    private @Nullable String problem;

    /** For the records that stand in a row in these bytes. */
    Transcoder(byte[] bytes, int offset, int length) {

        allowance = Math.min(MOST_WRITTEN, ALWAYS_WRITTEN + MOST_WRITTEN_PER_BYTE * length);
        in = DecoderFactory.get().binaryDecoder(bytes, offset, length, null);
        this.length = length;
    }

    /** As lenient as can be: what only has to be read needs neither good names nor good defaults. */
    static Schema.Parser newParser() {
        return new Schema.Parser().setValidate(false).setValidateDefaults(false);
    }

    /** @throws RefusedException if the bytes are damaged, so that nothing after them can be read either */
    Frame next(Schema type, long number) {
        allowance -= written.count + BYTES_OF_A_FRAME;
        written.reset();
        emptyElements = 0;
        problem = null;
        try (JsonGenerator json = JSON.createGenerator(written)) {
            copy(type, json, 0);
        } catch (EOFException e) {
            throw new RefusedException("it is cut short");
        } catch (IOException | AvroRuntimeException | UnsupportedOperationException e) {
            throw new RefusedException("a number or a count is invalid");
        }
        byte[] bytes = written.kept.toByteArray();
        return written.count > RecordLimit.MOST_BYTES
                ? new Frame(Arrays.copyOf(bytes, RecordLimit.EXCERPT), number, RecordLimit.TOO_LARGE)
                : new Frame(bytes, number, problem);
    }

    /** @throws RefusedException if bytes are left over */
    void finish() {
        try {
            if (in.isEnd()) {
                return;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        throw new RefusedException("it has more bytes than its schema reads");
    }

    private void copy(Schema type, JsonGenerator json, int depth) throws IOException {
        if (depth > DEEPEST) {
            throw new RefusedException("it has no end in sight");
        }
        if (written.count > allowance) {
            throw new RefusedException("as JSON it is larger than the limit of 256 MiB, or of 4,096 times its size");
        }
        switch (type.getType()) {
            case NULL -> json.writeNull();
            case BOOLEAN -> json.writeBoolean(in.readBoolean());
            case INT -> copyWhole(type, in.readInt(), json);
            case LONG -> copyWhole(type, in.readLong(), json);
            // By its shortest spelling: 0.1f was meant as 0.1.
            case FLOAT -> copyFraction(Double.parseDouble(NumberOutput.toString(in.readFloat(), true)), json);
            case DOUBLE -> copyFraction(in.readDouble(), json);
            case STRING -> copyText(type, readText(), json);
            case BYTES -> copyBytes(type, read(in.readLong()), json);
            case FIXED -> copyBytes(type, read(type.getFixedSize()), json);
            case ENUM -> json.writeString(choose(type.getEnumSymbols()));
            case UNION -> copy(choose(type.getTypes()), json, depth + 1);
            case RECORD -> copyRecord(type, json, depth);
            case ARRAY -> copyArray(type.getElementType(), json, depth);
            case MAP -> {
                json.writeStartObject();
                for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
                    json.writeFieldName(readText());
                    copy(type.getValueType(), json, depth + 1);
                }
                json.writeEndObject();
            }
        }
    }

    private void copyRecord(Schema type, JsonGenerator json, int depth) throws IOException {
        if (LogicalValues.isVariableDecimal(type)) {
            int scale = in.readInt();
            copyDecimal(read(in.readLong()), scale, json);
            return;
        }
        json.writeStartObject();
        for (Schema.Field field : type.getFields()) {
            json.writeFieldName(field.name());
            copy(field.schema(), json, depth + 1);
        }
        json.writeEndObject();
    }

    private void copyArray(Schema element, JsonGenerator json, int depth) throws IOException {
        json.writeStartArray();
        for (long left = in.readArrayStart(); left > 0; left = left > 1 ? left - 1 : in.arrayNext()) {
            int unread = in.inputStream().available();
            copy(element, json, depth + 1);
            if (in.inputStream().available() == unread && ++emptyElements > MOST_EMPTY_ELEMENTS) {
                problem = "its arrays hold more than the limit of 1,000 nulls or empty records";
                // The others take no bytes either, so the next record is still found.
                left = 1;
            }
        }
        json.writeEndArray();
    }

    private void copyText(Schema type, String text, JsonGenerator json) throws IOException {
        UnaryOperator<JsonNode> connect = LogicalValues.connectType(type);
        if (connect == null) {
            json.writeString(text);
        } else {
            TREES.writeTree(json, connect.apply(new TextNode(text)));
        }
    }

    private void copyWhole(Schema type, long value, JsonGenerator json) throws IOException {
        UnaryOperator<JsonNode> connect = LogicalValues.connectType(type);
        if (connect != null) {
            TREES.writeTree(json, connect.apply(new LongNode(value)));
            return;
        }
        String time = null;
        try {
            time = LogicalValues.time(type, value);
        } catch (DateTimeException | ArithmeticException e) {
            problem = "a date or a time is out of its type's range";
        }
        if (time == null) {
            json.writeNumber(value);
        } else {
            json.writeString(time);
        }
    }

    /** A whole one has no exponent, so that a key stays the same when its type is promoted. */
    private static void copyFraction(double value, JsonGenerator json) throws IOException {
        if (value == Math.rint(value) && Math.abs(value) >= 1 && Math.abs(value) < 1e18) {
            json.writeNumber((long) value + ".0");
        } else {
            json.writeNumber(value);
        }
    }

    private void copyBytes(Schema type, byte[] bytes, JsonGenerator json) throws IOException {
        if (type.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
            copyDecimal(bytes, decimal.getScale(), json);
        } else {
            json.writeString(LogicalValues.text(type, bytes));
        }
    }

    private void copyDecimal(byte[] unscaled, int scale, JsonGenerator json) throws IOException {
        try {
            json.writeNumber(LogicalValues.decimal(unscaled, scale));
        } catch (ArithmeticException e) {
            problem = "a decimal is empty, or longer than the limit of 200 bytes or places";
            json.writeString(LogicalValues.text(unscaled));
        }
    }

    private String readText() throws IOException {
        byte[] bytes = read(in.readLong());
        String text = new String(bytes, UTF_8);
        if (text.indexOf('\ufffd') >= 0 && !Encodings.isUtf8(bytes)) {
            problem = "damaged Avro: a string is not UTF-8";
        }
        return text;
    }

    private byte[] read(long count) throws IOException {
        if (count < 0 || count > length) {
            throw new RefusedException("a length goes past its end");
        }
        byte[] bytes = new byte[(int) count];
        in.readFixed(bytes);
        return bytes;
    }

    private <T> T choose(List<T> choices) throws IOException {
        int index = in.readInt();
        if (index < 0 || index >= choices.size()) {
            throw new RefusedException("a union or an enum has no such choice");
        }
        return choices.get(index);
    }

    /** Keeps no more than the largest record, and counts the rest. */
    private static final class Capped extends OutputStream {
        final ByteArrayOutputStream kept = new ByteArrayOutputStream();
        long count;

        void reset() {
            kept.reset();
            count = 0;
        }

        @Override
        public void write(int b) {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            kept.write(bytes, offset, Math.min(length, RecordLimit.MOST_BYTES - kept.size()));
            count += length;
        }
    }
}
