package io.otol.flink.internal.input.avro;

import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import java.io.InputStream;
import java.util.List;

/** Avro. This class loads without Avro's library, which a user's own job need not have. */
public enum AvroFormat implements Format {
    AVRO;

    /** What to say of messages that are {@link #isFramed framed}, and read as something else. */
    public static final String ADVICE =
            "in a schema registry's wire format: for Avro, add --format avro and --schema-registry URL";

    /** A zero, and the schema's id. */
    static final int FRAME_BYTES = 5;

    /** Whether a message looks as a registry's serializer writes it. JSON in UTF-16 starts with one zero, but not with two. */
    public static boolean isFramed(byte[] message, IdHeaders ids) {
        if (ids.value() != null) {
            // JSON Schema's serializer also sets the header, on plain JSON.
            return !(message.length > 1 && message[0] == '{' && message[message.length - 1] == '}');
        }
        return message.length >= FRAME_BYTES && message[0] == 0 && message[1] == 0;
    }

    @Override
    public List<String> words() {
        return List.of("avro");
    }

    @Override
    public Dialect.Layout layout() {
        return Dialect.Layout.NESTED;
    }

    @Override
    public Format.Sign sniff(List<String> lines) {
        return lines.get(0).startsWith("Obj\1") ? Format.Sign.CONTENT : Format.Sign.NONE;
    }

    @Override
    public Framer frame(InputStream in, Schema schema) {
        return new ContainerFramer(in);
    }

    @Override
    public Survey survey(Sample sample, Schema schema) {
        return JsonFormat.JSON.survey(sample, schema);
    }

    @Override
    public RecordParser parser(Schema schema) {
        return JsonFormat.JSON.parser(schema);
    }

    @Override
    public String toString() {
        return "Avro";
    }
}
