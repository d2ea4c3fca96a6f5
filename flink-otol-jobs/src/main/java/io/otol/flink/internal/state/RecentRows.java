package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The times and labels of a key's latest rows, by which the next run tells a row that comes late from one that comes again. Features
 * are left out, since another file may type them otherwise.
 */
public final class RecentRows {
    /** In an export, 3 KB. That is weeks of a slow key, and for a busy one covers rows that overtake each other where a file is cut. */
    private static final int KEPT = 256;

    /** In an export, 2 KB. It shows four in five late rows among 4,000 older ones. */
    private static final int FILTER_BITS = 1 << 14;

    private long[] times = {};
    private int[] labels = {};
    private int size;

    /** It has all rows that are later than this. */
    private long horizon;

    /** It knows nothing of the rows up to this time. */
    private final long blindUpTo;

    /** A Bloom filter of the rows between those two times: a row that it lacks is surely new. */
    private BitSet older = new BitSet(0);

    public enum Finding {
        /** The row is too old to tell, and may well have come before. */
        FORGOTTEN,
        SEEN,
        NEW_TIME,
        OTHER_LABEL;

        public boolean isNew() {
            return this == NEW_TIME || this == OTHER_LABEL;
        }
    }

    public RecentRows(long horizon) {
        this.horizon = horizon;
        blindUpTo = horizon;
    }

    /** One that has forgotten every row. */
    public static RecentRows unknown() {
        return new RecentRows(Long.MAX_VALUE);
    }

    public void add(long time, Event event) {
        if (size == 2 * KEPT) {
            forgetOldest();
        }
        if (time > horizon) {
            if (size == times.length) {
                times = Arrays.copyOf(times, Math.min(2 * KEPT, 2 * size + 2));
                labels = Arrays.copyOf(labels, times.length);
            }
            times[size] = time;
            labels[size++] = labelOf(event);
        } else {
            addToFilter(time, labelOf(event));
        }
    }

    public Finding find(long time, Event event) {
        int label = labelOf(event);
        if (time <= blindUpTo) {
            return Finding.FORGOTTEN;
        }
        if (time <= horizon) {
            return !older.get(bit(time))
                    ? Finding.NEW_TIME
                    : older.get(bit(time, label)) ? Finding.FORGOTTEN : Finding.OTHER_LABEL;
        }
        Finding found = Finding.NEW_TIME;
        for (int row = 0; row < size && found != Finding.SEEN; row++) {
            if (times[row] == time) {
                found = labels[row] == label ? Finding.SEEN : Finding.OTHER_LABEL;
            }
        }
        return found;
    }

    /** Whether the key is known to have had rows before the first of these times, and none from then until the second. */
    public boolean hasGap(long from, long to) {
        return horizon < from
                && Arrays.stream(times, 0, size).noneMatch(time -> time >= from && time < to)
                && (horizon > Long.MIN_VALUE || Arrays.stream(times, 0, size).anyMatch(time -> time < from));
    }

    /** Why a row that is not among them, and has no other place, is rejected. */
    public static String reason(long end) {
        return "late: an earlier run has taken its key up to " + Instant.ofEpochMilli(end) + ", and had no such row";
    }

    /** With only the latest rows. */
    public RecentRows copy() {
        RecentRows copy = new RecentRows(blindUpTo);
        copy.horizon = horizon;
        copy.older.or(older);
        copy.times = Arrays.copyOf(times, size);
        copy.labels = Arrays.copyOf(labels, size);
        copy.size = size;
        copy.forgetOldest();
        return copy;
    }

    private void forgetOldest() {
        if (size > KEPT) {
            long[] sorted = Arrays.copyOf(times, size);
            Arrays.sort(sorted);
            horizon = sorted[size - KEPT - 1];
            int kept = 0;
            for (int row = 0; row < size; row++) {
                if (times[row] > horizon) {
                    times[kept] = times[row];
                    labels[kept++] = labels[row];
                } else {
                    addToFilter(times[row], labels[row]);
                }
            }
            size = kept;
        }
    }

    private void addToFilter(long time, int label) {
        older.set(bit(time));
        older.set(bit(time, label));
    }

    private static int bit(long time) {
        return Math.floorMod(RowDigest.mix(0, time), FILTER_BITS);
    }

    private static int bit(long time, int label) {
        return Math.floorMod(RowDigest.mix(RowDigest.mix(1, time), label), FILTER_BITS);
    }

    /** Exports hold these hashes, which Java's specification fixes. */
    private static int labelOf(Event event) {
        return Objects.hash(event.label(), event.labelText(), event.id());
    }

    /** Checkpoints name this class. */
    public static final class Codec implements RecordCodec<RecentRows> {
        @Override
        public void write(RecentRows rows, DataOutputView out) throws IOException {
            out.writeLong(rows.blindUpTo);
            out.writeLong(rows.horizon);
            Wire.writeBytes(rows.older.toByteArray(), out);
            out.writeShort(rows.size);
            for (int row = 0; row < rows.size; row++) {
                out.writeLong(rows.times[row]);
                out.writeInt(rows.labels[row]);
            }
        }

        @Override
        public RecentRows read(DataInputView in) throws IOException {
            RecentRows rows = new RecentRows(in.readLong());
            rows.horizon = in.readLong();
            rows.older = BitSet.valueOf(Wire.readBytes(in));
            rows.size = in.readUnsignedShort();
            rows.times = new long[rows.size];
            rows.labels = new int[rows.size];
            for (int row = 0; row < rows.size; row++) {
                rows.times[row] = in.readLong();
                rows.labels[row] = in.readInt();
            }
            return rows;
        }
    }
}
