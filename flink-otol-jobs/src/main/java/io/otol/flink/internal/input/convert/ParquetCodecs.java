package io.otol.flink.internal.input.convert;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Unpacks Parquet's pages. Apache's own codecs need Hadoop. */
final class ParquetCodecs implements CompressionCodecFactory {
    /** Writers aim at 1 MiB. */
    private static final int MOST_PAGE_BYTES = 128 << 20;

    static void check(CompressionCodecName codec) throws IOException {
        if (codec == CompressionCodecName.BROTLI
                || codec == CompressionCodecName.LZO
                || codec == CompressionCodecName.LZ4) {
            throw new IOException("it is compressed with " + codec + ": write it with snappy, zstd, gzip or LZ4_RAW");
        }
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
        return new BytesInputDecompressor() {
            @Override
            public BytesInput decompress(BytesInput page, int size) throws IOException {
                return codec == CompressionCodecName.UNCOMPRESSED
                        ? page
                        : BytesInput.from(unpack(codec, page.toInputStream().readAllBytes(), size));
            }

            @Override
            public void decompress(ByteBuffer page, int packedSize, ByteBuffer out, int size) throws IOException {
                byte[] packed = new byte[packedSize];
                page.get(packed);
                out.put(codec == CompressionCodecName.UNCOMPRESSED ? packed : unpack(codec, packed, size));
            }

            @Override
            public void release() {}
        };
    }

    private static byte[] unpack(CompressionCodecName codec, byte[] packed, int size) throws IOException {
        if (size > MOST_PAGE_BYTES) {
            throw new IOException("a page unpacks past the limit of 128 MiB");
        }
        if (codec == CompressionCodecName.GZIP) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
                return in.readNBytes(size);
            }
        }
        Decompressor decompressor = codec == CompressionCodecName.SNAPPY
                ? new SnappyDecompressor()
                : codec == CompressionCodecName.ZSTD ? new ZstdDecompressor() : new Lz4Decompressor();
        byte[] page = new byte[size];
        if (size > 0) {
            decompressor.decompress(packed, 0, packed.length, page, 0, size);
        }
        return page;
    }

    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
        throw new UnsupportedOperationException("Parquet is only read");
    }

    @Override
    public void release() {}
}
