package io.otol.flink.internal.endpoint;

import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * The state of the file source and of the file sink.
 *
 * @param file where it was then; empty for a pipe
 * @param position the records that have been read, or the bytes that have been written
 * @param checksum of what lies before the position, by which the file is known under any path
 */
public record FilePosition(String file, long position, long checksum) implements SourceSplit {
    /** State of version 1 has no checksum. */
    public static final long UNCHECKED = -1;

    public static final FilePosition NONE = new FilePosition("", 0, UNCHECKED);

    @Override
    public String splitId() {
        return "file";
    }

    /** Whether the file is the stored one, given the checksum of its start. Where no content can tell, the name does. */
    public boolean isOf(Location.File other, long itsChecksum) {
        return (checksum == UNCHECKED || position == 0) ? isNamedBy(other) : checksum == itsChecksum;
    }

    /** Whether the user means the stored file by this path, although its folder may have been renamed or mounted elsewhere. */
    public boolean isNamedBy(Location.File other) {
        Path stored = Path.of(file);
        return stored.endsWith(Path.of(other.name()).normalize())
                || stored.equals(other.path())
                || (stored.endsWith(other.path().getFileName()) && !Files.exists(stored));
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
