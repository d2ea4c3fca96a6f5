package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.avro.AvroMessages;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.RecordLimit;
import io.otol.flink.record.Event;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Decodes the records of one input. A record may wrap several events. Not safe for several threads. */
public final class Decoder {
    private static final byte[] NO_BYTES = {};

    private final Schema schema;
    private final Assembler assembler;
    private final RecordParser parser;
    private final boolean keyFromKafka;
    private final @Nullable Charset messageCharset;
    private final @Nullable AvroMessages avro;

    public Decoder(Schema schema) {
        this(schema, null);
    }

    /** For a topic that may have messages in Avro, each of which must be prepared before it is decoded. */
    public Decoder(Schema schema, @Nullable AvroMessages avro) {
        this.avro = avro;
        this.schema = schema;
        assembler = new Assembler(schema);
        parser = Format.of(schema).parser(schema);
        keyFromKafka = Role.KAFKA.equals(schema.field(Role.KEY));
        messageCharset = schema.syntax().encoding() == null
                ? null
                : Charset.forName(schema.syntax().encoding());
    }

    /** A record of a file. Nothing for an empty row or a comment, which is no record. */
    public List<Decoded> decode(Frame frame, String place) {
        Origin origin = new Origin(place, frame.line(), frame.bytes());
        return frame.problem() != null
                ? List.of(rejected(frame.problem(), null, origin))
                : unwrap(frame.bytes(), origin, null, Event.NO_TIME);
    }

    /** A message of a topic. Its time is {@link Event#NO_TIME} if it has none. */
    public List<Decoded> decode(
            byte @Nullable [] key, byte @Nullable [] value, IdHeaders ids, long time, String place, long offset) {
        if (value == null) {
            return List.of(
                    rejected("a tombstone: the message has no value", null, new Origin(place, offset, NO_BYTES)));
        }
        if (value.length > RecordLimit.MOST_BYTES) {
            return List.of(rejected(
                    RecordLimit.TOO_LARGE, null, new Origin(place, offset, Arrays.copyOf(value, RecordLimit.EXCERPT))));
        }
        Origin origin = new Origin(place, offset, value);
        List<Decoded> decoded =
                avro != null && (schema.syntax().format() == AvroFormat.AVRO || AvroMessages.isAvro(value, ids))
                        ? decodeAvro(avro, key, ids, origin, time)
                        : unwrap(
                                messageCharset == null ? value : new String(value, messageCharset).getBytes(UTF_8),
                                origin,
                                key,
                                time);
        if (decoded.isEmpty()) {
            return List.of(rejected("the message is empty", null, origin));
        }
        return avro == null && decoded.get(0).event() == null && AvroFormat.isFramed(value, ids)
                ? List.of(rejected("the message is " + AvroFormat.ADVICE, null, origin))
                : decoded;
    }

    /** What could be read goes on as JSON, so that a rejection is legible. */
    private List<Decoded> decodeAvro(
            AvroMessages messages, byte @Nullable [] key, IdHeaders ids, Origin origin, long time) {
        byte[] json;
        try {
            json = messages.record(origin.raw(), ids);
        } catch (RefusedException e) {
            return List.of(rejected(String.valueOf(e.getMessage()), null, origin));
        }
        return unwrap(
                json,
                new Origin(origin.place(), origin.position(), json),
                keyFromKafka && key != null ? messages.key(key, ids) : null,
                time);
    }

    /** Completes when the message can be decoded; null if it can be at once. */
    public @Nullable CompletableFuture<?> prepare(byte @Nullable [] key, byte @Nullable [] value, IdHeaders ids) {
        CompletableFuture<?> ready = avro == null ? null : avro.prepare(keyFromKafka ? key : null, value, ids);
        return ready == null || ready.isDone() ? null : ready;
    }

    boolean mayBeTotal() {
        return assembler.mayBeTotal;
    }

    private List<Decoded> unwrap(byte[] bytes, Origin origin, byte @Nullable [] messageKey, long messageTime) {
        List<byte[]> inside;
        try {
            inside = parser.unwrap(bytes);
        } catch (RefusedException e) {
            return List.of(rejected(String.valueOf(e.getMessage()), null, origin));
        }
        if (inside == null) {
            return decodeOne(bytes, origin, messageKey, messageTime);
        }
        return inside.stream()
                .flatMap(row ->
                        decodeOne(row, new Origin(origin.place(), origin.position(), row), messageKey, messageTime)
                                .stream())
                .toList();
    }

    private List<Decoded> decodeOne(byte[] bytes, Origin origin, byte @Nullable [] messageKey, long messageTime) {
        assembler.begin();
        try {
            if (keyFromKafka && messageKey != null) {
                assembler.key = Assembler.name(Role.KEY, schema.normal(keyText(messageKey)));
            }
            if (!parser.parse(bytes, assembler)) {
                return List.of();
            }
            Event event = assembler.finish(
                    schema.has(Schema.Trait.KEEPS_RAW)
                            ? origin
                            : new Origin(origin.place(), origin.position(), NO_BYTES),
                    messageTime);
            if (assembler.labels == null) {
                return List.of(new Decoded(event, null));
            }
            List<Decoded> all = new ArrayList<>();
            List<Event> events =
                    assembler.labels.spread(event, reason -> all.add(rejected(reason, assembler.key, origin)));
            events.forEach(each -> all.add(new Decoded(each, null)));
            return all;
        } catch (RefusedException e) {
            return List.of(rejected(String.valueOf(e.getMessage()), assembler.key, origin));
        }
    }

    /** A binary key, such as a serialized number, is spelt in hexadecimal, so that two never fall together. */
    private static String keyText(byte[] key) {
        String text = new String(key, UTF_8);
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' || text.charAt(i) == '\ufffd') {
                return "0x" + HexFormat.of().formatHex(key);
            }
        }
        return text;
    }

    static Decoded rejected(String reason, @Nullable String key, Origin origin) {
        return new Decoded(null, new Rejection(reason, key, origin, null));
    }
}
