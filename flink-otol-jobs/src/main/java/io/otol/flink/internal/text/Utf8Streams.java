package io.otol.flink.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into UTF-8: unzipped, without a byte-order mark, and transcoded where that is needed. */
public final class Utf8Streams {
    private static final byte[] AVRO = {'O', 'b', 'j', 1};

    private Utf8Streams() {}

    /** @param encoding that of a file which does not show itself to be Unicode; null to leave its bytes as they are */
    public static InputStream open(InputStream raw, @Nullable String encoding) throws IOException {
        InputStream in = Gzip.open(raw);
        in.mark(AVRO.length);
        byte[] head = in.readNBytes(AVRO.length);
        in.reset();
        // A log that was cut while it was written starts with zeros, and is no UTF-32.
        Charset shown = Arrays.equals(head, new byte[head.length]) ? UTF_8 : unicodeOf(head);
        BOMInputStream unmarked = BOMInputStream.builder()
                .setInputStream(in)
                .setByteOrderMarks(UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE, ByteOrderMark.UTF_8)
                .get();
        // Avro is no text, whatever the encoding of another input.
        boolean isGiven = encoding != null && shown.equals(UTF_8) && !unmarked.hasBOM() && !Arrays.equals(head, AVRO);
        Charset charset = isGiven ? Charset.forName(encoding) : shown;
        return charset.equals(UTF_8) ? unmarked : transcoded(new InputStreamReader(unmarked, charset));
    }

    private static Charset unicodeOf(byte[] head) throws IOException {
        IOContext context = new IOContext(
                StreamReadConstraints.defaults(),
                StreamWriteConstraints.defaults(),
                ErrorReportConfiguration.defaults(),
                new BufferRecycler(),
                ContentReference.unknown(),
                false);
        return Charset.forName(new ByteSourceJsonBootstrapper(context, head, 0, head.length)
                .detectEncoding()
                .getJavaName());
    }

    /** It hands on each line as it comes, where the library's stream would wait for a pipe to fill the caller's buffer. */
    private static InputStream transcoded(Reader text) throws IOException {
        return new FilterInputStream(
                ReaderInputStream.builder().setReader(text).setCharset(UTF_8).get()) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = 0;
                int next = 0;
                while (count < length && next != '\n' && (next = in.read()) >= 0) {
                    into[offset + count++] = (byte) next;
                }
                return count == 0 && length > 0 ? -1 : count;
            }
        };
    }
}
