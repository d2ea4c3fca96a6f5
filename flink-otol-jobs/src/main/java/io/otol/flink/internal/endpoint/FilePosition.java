package io.otol.flink.internal.endpoint;

import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * The state of the file source and of the file sink.
 *
 * @param position the records that have been read, or the bytes that have been written
 * @param checksum of what lies before the position, to tell whether the path still has that file
 */
public record FilePosition(String file, long position, long checksum) implements SourceSplit {
    /** State of version 1 has no checksum. */
    public static final long UNCHECKED = -1;

    public static final FilePosition NONE = new FilePosition("", 0, UNCHECKED);

    @Override
    public String splitId() {
        return "file";
    }

    /** Whether this checksum shows the same content, as far as that can be told. */
    public boolean agreesWith(long other) {
        return checksum == UNCHECKED || checksum == other;
    }

    public static final class Serializer implements SimpleVersionedSerializer<FilePosition> {
        @Override
        public int getVersion() {
            return 2;
        }

        @Override
        public byte[] serialize(FilePosition value) throws IOException {
            DataOutputSerializer out = new DataOutputSerializer(64);
            Wire.writeText(value.file, out);
            out.writeLong(value.position);
            out.writeLong(value.checksum);
            return out.getCopyOfBuffer();
        }

        @Override
        public FilePosition deserialize(int version, byte[] bytes) throws IOException {
            Wire.checkVersion(version, getVersion());
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            return new FilePosition(Wire.readText(in), in.readLong(), version == 1 ? UNCHECKED : in.readLong());
        }
    }
}
