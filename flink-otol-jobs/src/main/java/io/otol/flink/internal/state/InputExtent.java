package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Where the input of all keys begins and ends. Neither the order of its events nor their repeats change it, so any
 * subtasks' extents can be merged, any number of times.
 */
public final class InputExtent {
    /** So many buckets are kept at each end: a few that may be wild, and enough to show the usual gaps beside them. */
    public static final int KEPT = 8;

    /** At the end it keeps more, to show when the same day of the week has ended in the four weeks before. */
    private static final int KEPT_AT_END = 29;

    /** By a bucket's start: the times of its first and its last event. */
    private final TreeMap<Long, Span> buckets = new TreeMap<>();

    // How near any event came to its bucket's start and end, and how far from the start.
    private long leastOffset = Long.MAX_VALUE;
    private long leastRemainder = Long.MAX_VALUE;
    private long largestOffset;

    /** Whether an earlier run came before the first bucket, which is then no part of a bucket. */
    private boolean continues;

    /** @param key the hash of the one key that the bucket has events of, or {@link #MANY_KEYS} */
    public record Span(long first, long last, int key) {
        public static final int MANY_KEYS = 0;

        Span with(Span other) {
            return new Span(
                    Math.min(first, other.first), Math.max(last, other.last), key == other.key ? key : MANY_KEYS);
        }
    }

    /** That of an earlier run which has not said where its input lay. */
    public static InputExtent unknownBefore() {
        InputExtent extent = new InputExtent();
        extent.continues = true;
        return extent;
    }

    public boolean continues() {
        return continues;
    }

    public void add(String key, long time, long start, long end) {
        leastOffset = Math.min(leastOffset, time - start);
        largestOffset = Math.max(largestOffset, time - start);
        leastRemainder = Math.min(leastRemainder, end - time);
        put(start, new Span(time, time, key.hashCode() | Integer.MIN_VALUE));
    }

    public InputExtent plus(InputExtent other) {
        InputExtent both = new InputExtent();
        buckets.forEach(both::put);
        other.buckets.forEach(both::put);
        both.continues = continues || other.continues;
        both.leastOffset = Math.min(leastOffset, other.leastOffset);
        both.largestOffset = Math.max(largestOffset, other.largestOffset);
        both.leastRemainder = Math.min(leastRemainder, other.leastRemainder);
        return both;
    }

    private void put(long start, Span span) {
        buckets.merge(start, span, Span::with);
        if (buckets.size() > KEPT + KEPT_AT_END) {
            Iterator<Long> starts = buckets.keySet().iterator();
            for (int i = 0; i <= KEPT; i++) {
                starts.next();
            }
            starts.remove();
        }
    }

    public NavigableMap<Long, Span> outerBuckets() {
        return Collections.unmodifiableNavigableMap(buckets);
    }

    public long leastOffset() {
        return leastOffset;
    }

    public long largestOffset() {
        return largestOffset;
    }

    public long leastRemainder() {
        return leastRemainder;
    }

    /** Checkpoints name this class. */
    public static final class Codec implements RecordCodec<InputExtent> {
        private static final int WITH_KEYS = 2;

        @Override
        public void write(InputExtent extent, DataOutputView out) throws IOException {
            out.writeLong(extent.leastOffset);
            out.writeLong(extent.largestOffset);
            out.writeLong(extent.leastRemainder);
            out.writeInt(extent.buckets.size());
            for (Map.Entry<Long, Span> bucket : extent.buckets.entrySet()) {
                out.writeLong(bucket.getKey());
                out.writeLong(bucket.getValue().first);
                out.writeLong(bucket.getValue().last);
                out.writeInt(bucket.getValue().key);
            }
            out.writeBoolean(extent.continues);
        }

        @Override
        public InputExtent read(DataInputView in) throws IOException {
            return readFirst(WITH_KEYS, in);
        }

        @Override
        public InputExtent readFirst(int parts, DataInputView in) throws IOException {
            InputExtent extent = new InputExtent();
            extent.leastOffset = in.readLong();
            extent.largestOffset = in.readLong();
            extent.leastRemainder = in.readLong();
            for (int left = in.readInt(); left > 0; left--) {
                extent.buckets.put(
                        in.readLong(),
                        new Span(in.readLong(), in.readLong(), parts < WITH_KEYS ? Span.MANY_KEYS : in.readInt()));
            }
            extent.continues = parts >= WITH_KEYS && in.readBoolean();
            return extent;
        }
    }
}
