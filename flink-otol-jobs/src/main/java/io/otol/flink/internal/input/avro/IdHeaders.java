package io.otol.flink.internal.input.avro;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** The schema ids of a message's key and value, where its serializer put them in headers and not before the bytes. */
public record IdHeaders(byte @Nullable [] key, byte @Nullable [] value) {
    public static final IdHeaders NONE = new IdHeaders(null, null);

    /** By the names that Confluent's serializers give them. */
    public static IdHeaders among(Headers headers) {
        Header key = headers.lastHeader("__key_schema_id");
        Header value = headers.lastHeader("__value_schema_id");
        return key == null && value == null
                ? NONE
                : new IdHeaders(key == null ? null : key.value(), value == null ? null : value.value());
    }
}
