package io.otol.flink.internal.input.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.RecordLimit;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.apache.avro.InvalidNumberEncodingException;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * The records of a container file, each as JSON and with its number for a line. The library's reader would take a file that is
 * cut short for a whole one, and allocate whatever a damaged length asks for.
 */
final class ContainerFramer extends Framer {

    private final PushbackInputStream in;
    private final BinaryDecoder decoder;
    private final Queue<Frame> frames = new ArrayDeque<>();
    private @Nullable Header header;
    private long records;

    private record Header(Schema type, BlockCodec codec, byte[] sync) {}

    ContainerFramer(InputStream in) {
        super(in);

        this.in = new PushbackInputStream(in);
        decoder = DecoderFactory.get().directBinaryDecoder(this.in, null);
    }

    /** @throws EOFException if no further block can be found, since the file is cut short or damaged */
    @Override
    public @Nullable Frame next() throws IOException {
        if (header == null) {
            header = readHeader();
        }
        while (frames.isEmpty()) {
            int first = in.read();
            if (first < 0) {
                return null;
            }
            in.unread(first);
            readBlock(header);
        }
        return frames.remove();
    }

    private Header readHeader() throws IOException {
        if (!Arrays.equals(in.readNBytes(DataFileConstants.MAGIC.length), DataFileConstants.MAGIC)) {
            throw new IOException("it is no Avro container file (see --format)");
        }
        Map<String, String> entries = new HashMap<>();
        Schema type;
        try {
            for (long left = decoder.readMapStart(); left > 0; left = left > 1 ? left - 1 : decoder.mapNext()) {
                entries.put(new String(read(decoder.readLong()), UTF_8), new String(read(decoder.readLong()), UTF_8));
            }
            type = Transcoder.newParser().parse(entries.getOrDefault(DataFileConstants.SCHEMA, ""));
        } catch (InvalidNumberEncodingException | EOFException | RuntimeException e) {
            throw new IOException("its Avro header is cut short or damaged", e);
        }
        if (!Set.of(Schema.Type.RECORD, Schema.Type.MAP, Schema.Type.ARRAY, Schema.Type.UNION)
                .contains(type.getType())) {
            throw new IOException(
                    "it holds Avro values of the type " + type.getType().getName() + ", and no records");
        }
        return new Header(
                type,
                new BlockCodec(entries.getOrDefault(DataFileConstants.CODEC, DataFileConstants.NULL_CODEC)),
                read(DataFileConstants.SYNC_SIZE));
    }

    private void readBlock(Header file) throws IOException {
        long count;
        byte[] block;
        try {
            count = decoder.readLong();
            block = read(decoder.readLong());
        } catch (InvalidNumberEncodingException e) {
            throw unreadable();
        }
        if (count < 0 || count > Integer.MAX_VALUE || !Arrays.equals(read(DataFileConstants.SYNC_SIZE), file.sync)) {
            throw unreadable();
        }
        try {
            transcode(file.codec.decompress(block), count, file.type);
        } catch (RefusedException e) {
            // Damage shows only some way behind its place, so none of the block's records can be trusted.
            frames.clear();
            frames.add(new Frame(
                    Arrays.copyOf(block, Math.min(block.length, RecordLimit.EXCERPT)),
                    records + 1,
                    "damaged Avro: a block of " + Numbers.count(count, "record") + " is left out, since "
                            + e.getMessage()));
        }
        records += count;
    }

    private void transcode(byte[] block, long count, Schema type) {
        Transcoder transcoder = new Transcoder(block, 0, block.length);
        for (long i = 1; i <= count; i++) {
            frames.add(transcoder.next(type, records + i));
        }
        transcoder.finish();
    }

    /** The array grows with what really comes. */
    private byte[] read(long length) throws IOException {
        if (length < 0 || length > BlockCodec.MOST_BYTES) {
            throw unreadable();
        }
        byte[] bytes = in.readNBytes((int) length);
        if (bytes.length < length) {
            throw unreadable();
        }
        return bytes;
    }

    private static EOFException unreadable() {
        return new EOFException("its Avro data is cut short or damaged");
    }
}
