package io.otol.flink.internal.input.schema;

import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.RecordLimit;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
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

    /** Damage further on is left for the job to report. */
    public static Sample read(Opener opener, Schema schema, Function<InputStream, Framer> framing) throws IOException {
        List<byte[]> records = new ArrayList<>();

        try (Framer framer =
                framing.apply(Utf8Streams.open(opener.open(), schema.syntax().encoding()))) {
            return new Sample(records, fill(records, framer));
        } catch (IOException e) {
            if (records.isEmpty() && !(e instanceof EOFException)) {
                throw e;
            }
        }
        return new Sample(records, false);
    }

    /** Hands over all of an input's records, some at a time. Returns false if they end early, as a pipe's start does. */
    public static boolean forEach(
            Opener opener, Schema schema, Function<InputStream, Framer> framing, Consumer<Sample> action) {
        boolean isWhole = true;
        List<byte[]> records = new ArrayList<>();
        try (Framer framer =
                framing.apply(Utf8Streams.open(opener.open(), schema.syntax().encoding()))) {
            while (!fill(records, framer)) {
                action.accept(new Sample(records, false));
                records = new ArrayList<>();
            }
        } catch (IOException e) {
            // The job reports any damage when it gets there.
            isWhole = false;
        }
        action.accept(new Sample(records, false));
        return isWhole;
    }

    /** Reads a sample's worth, and says whether the input has ended. A record that is too large stands as an empty one. */
    private static boolean fill(List<byte[]> records, Framer framer) throws IOException {
        int comments = 0;
        for (long bytes = 0; records.size() - comments < RECORDS && bytes < BYTES; ) {
            Frame frame = framer.next();
            if (frame == null) {
                return true;
            }
            comments += comments == records.size() && frame.bytes().length > 0 && frame.bytes()[0] == '#' ? 1 : 0;
            records.add(frame.problem() == null ? frame.bytes() : new byte[0]);
            bytes += frame.bytes().length;
        }
        return false;
    }

    /** The first lines; of a first one that is too large, its start. Empty if there is nothing at all. */
    public List<String> textsWithStart(Opener opener, Schema schema) throws IOException {
        if (records.isEmpty() ? isWhole : records.get(0).length > 0) {
            return texts();
        }
        try (InputStream in = Utf8Streams.open(opener.open(), schema.syntax().encoding())) {
            return Stream.concat(
                            Stream.of(Encodings.decode(in.readNBytes(RecordLimit.EXCERPT))
                                    .strip()),
                            texts().stream().skip(1))
                    .toList();
        }
    }

    public List<String> texts() {
        return records.stream().map(Encodings::decode).toList();
    }
}
