package io.otol.flink.internal.input.avro;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.Names;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.apache.avro.file.DataFileConstants;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateCompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateParameters;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZUtils;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;
import org.jspecify.annotations.Nullable;

/** Decompresses a container's blocks as streams, so that it can stop. Avro's own codecs inflate a block whatever its size. */
final class BlockCodec {
    static final int MOST_BYTES = 64 << 20;

    /** Snappy's compressors refer back no further than this. */
    private static final int SNAPPY_WINDOW = 1 << 16;

    /** Twice the dictionary of xz's highest level. */
    private static final int XZ_MEMORY_KIB = 128 << 10;

    private final Inflation inflation;
    private final boolean hasChecksum;

    private interface Inflation {
        InputStream of(InputStream compressed) throws IOException;
    }

    /** @throws IOException if the codec is unknown, or its library is missing */
    BlockCodec(String name) throws IOException {
        Inflation known = named(name);
        if (known == null) {
            throw new IOException("its Avro codec " + Names.quote(name)
                    + " has no library on the class path: write it with deflate, snappy, zstandard or bzip2");
        }
        inflation = known;
        hasChecksum = name.equals(DataFileConstants.SNAPPY_CODEC);
    }

    private static @Nullable Inflation named(String name) {
        DeflateParameters raw = new DeflateParameters();
        raw.setWithZlibHeader(false);
        return switch (name) {
            case DataFileConstants.NULL_CODEC -> in -> in;
            case DataFileConstants.DEFLATE_CODEC -> in -> new DeflateCompressorInputStream(in, raw);
            case DataFileConstants.SNAPPY_CODEC -> in -> new SnappyCompressorInputStream(in, SNAPPY_WINDOW);
            case DataFileConstants.BZIP2_CODEC -> BZip2CompressorInputStream::new;
            case DataFileConstants.ZSTANDARD_CODEC ->
                ZstdUtils.isZstdCompressionAvailable() ? in -> new ZstdCompressorInputStream(in) : null;
            case DataFileConstants.XZ_CODEC ->
                XZUtils.isXZCompressionAvailable() ? in -> new XZCompressorInputStream(in, false, XZ_MEMORY_KIB) : null;
            default -> null;
        };
    }

    /** @throws RefusedException if it is damaged, or too large */
    byte[] decompress(byte[] block) {
        int end = block.length - (hasChecksum ? Integer.BYTES : 0);
        byte[] bytes;
        try (InputStream in = inflation.of(new ByteArrayInputStream(block, 0, Math.max(0, end)))) {
            bytes = in.readNBytes(MOST_BYTES + 1);
        } catch (IOException | RuntimeException e) {
            throw new RefusedException("it cannot be decompressed");
        }
        if (bytes.length > MOST_BYTES) {
            throw new RefusedException("it inflates to more than the limit of 64 MiB");
        }
        if (hasChecksum && (end < 0 || checksum(bytes) != ByteBuffer.wrap(block).getInt(end))) {
            throw new RefusedException("it fails its checksum");
        }
        return bytes;
    }

    private static int checksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
