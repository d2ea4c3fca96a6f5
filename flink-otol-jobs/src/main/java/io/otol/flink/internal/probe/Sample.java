package io.otol.flink.internal.probe;

import io.otol.flink.internal.decode.Cells;
import io.otol.flink.internal.decode.Schema;
import io.otol.flink.internal.frame.Frame;
import io.otol.flink.internal.frame.Framer;
import io.otol.flink.internal.frame.Framing;
import io.otol.flink.internal.frame.Utf8Streams;
import io.otol.flink.internal.text.Encodings;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * An input's first records.
 *
 * @param isWhole whether there are no others
 */
public record Sample(List<byte[]> records, boolean isWhole) {
    public static final int RECORDS = 1000;

    private static final int BYTES = 16 << 20;

    /** Opens the same bytes from their start each time. */
    public interface Opener {
        InputStream open() throws IOException;
    }

    /** A record that is too large stands as an empty one. Damage further on is left for the job to report. */
    static Sample read(Opener opener, Schema schema, Framing framing) throws IOException {
        List<byte[]> records = new ArrayList<>();
        String delimiters = schema.delimiter.isEmpty() ? String.join("", Cells.DELIMITERS) : schema.delimiter;
        try (Framer framer = framing.open(Utf8Streams.open(opener.open(), schema.encoding), delimiters)) {
            for (long bytes = 0; records.size() < RECORDS && bytes < BYTES; ) {
                Frame frame = framer.next();
                if (frame == null) {
                    return new Sample(records, true);
                }
                records.add(frame.problem() == null ? frame.bytes() : new byte[0]);
                bytes += frame.bytes().length;
            }
        } catch (IOException e) {
            if (records.isEmpty() && !(e instanceof EOFException)) {
                throw e;
            }
        }
        return new Sample(records, false);
    }

    /** The first lines; of a first one that is too large, its start. Empty if there is nothing at all. */
    List<String> textsWithStart(Opener opener, Schema schema) throws IOException {
        if (records.isEmpty() ? isWhole : records.get(0).length > 0) {
            return texts();
        }
        try (InputStream in = Utf8Streams.open(opener.open(), schema.encoding)) {
            return Stream.concat(
                            Stream.of(Encodings.decode(in.readNBytes(Frame.EXCERPT))
                                    .strip()),
                            texts().stream().skip(1))
                    .toList();
        }
    }

    List<String> texts() {
        return records.stream().map(Encodings::decode).toList();
    }
}
