package io.otol.flink.internal.input.avro;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a message says of its schema.
 *
 * @param text a number, or a GUID
 * @param isOfKey a key's subject is not its value's, and may be in another context
 */
record SchemaId(String text, boolean isOfKey) {
    private static final int GUID_BYTES = 17;

    /** Null if there is none. Only a header may hold a GUID: a value that starts like one is far more likely damaged. */
    static @Nullable SchemaId of(byte[] bytes, byte @Nullable [] header, boolean isOfKey) {
        if (header != null && header.length >= GUID_BYTES && header[0] == 1) {
            ByteBuffer halves = ByteBuffer.wrap(header, 1, GUID_BYTES - 1);
            return new SchemaId(new UUID(halves.getLong(), halves.getLong()).toString(), isOfKey);
        }
        byte[] frame = header != null ? header : bytes;
        return frame.length >= AvroFormat.FRAME_BYTES && frame[0] == 0
                ? new SchemaId(Integer.toString(ByteBuffer.wrap(frame).getInt(1)), isOfKey)
                : null;
    }

    boolean isGuid() {
        return text.indexOf('-') > 0;
    }

    boolean isNegative() {
        return text.startsWith("-");
    }
}
