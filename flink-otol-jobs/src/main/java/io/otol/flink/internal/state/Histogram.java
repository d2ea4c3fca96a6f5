package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A bucket's labels, for their percentiles. It is exact for up to {@link #MOST_BINS} different values. With more, it drops as few of the labels' last bits as
 * it must, so its bins are as wide in proportion at any size, and it is the same in any order. Immutable.
 */
public final class Histogram {
    /** Labels from a millisecond to a minute then have bins of under 2%. */
    private static final int MOST_BINS = 1024;

    static final Histogram EMPTY = new Histogram(0, new long[0], new long[0]);

    static final Part<Histogram> CODEC = Parts.of(
            (histogram, out) -> {
                out.writeByte(histogram.droppedBits);
                out.writeShort(histogram.bins.length);
                ByteBuffer bytes = ByteBuffer.allocate(2 * Long.BYTES * histogram.bins.length);
                bytes.asLongBuffer().put(histogram.bins).put(histogram.counts);
                out.write(bytes.array());
            },
            in -> {
                int droppedBits = in.readByte();
                long[] bins = new long[in.readUnsignedShort()];
                long[] counts = new long[bins.length];
                byte[] bytes = new byte[2 * Long.BYTES * bins.length];
                in.readFully(bytes);
                ByteBuffer.wrap(bytes).asLongBuffer().get(bins).get(counts);
                return new Histogram(droppedBits, bins, counts);
            });

    private final int droppedBits;

    /** Ascending. */
    private final long[] bins;

    private final long[] counts;

    private Histogram(int droppedBits, long[] bins, long[] counts) {
        this.droppedBits = droppedBits;
        this.bins = bins;
        this.counts = counts;
    }

    /** Makes a double's bits sort as the number does. It is its own inverse. */
    private static long ordered(long bits) {
        return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }

    Histogram plus(double label) {
        long bin = ordered(Double.doubleToLongBits(label + 0.0)) >> droppedBits;
        int at = Arrays.binarySearch(bins, bin);
        if (at >= 0) {
            long[] more = counts.clone();
            more[at]++;
            return new Histogram(droppedBits, bins, more);
        }
        Histogram wider = new Histogram(droppedBits, inserted(bins, -at - 1, bin), inserted(counts, -at - 1, 1));
        while (wider.bins.length > MOST_BINS) {
            wider = wider.halved();
        }
        return wider;
    }

    private static long[] inserted(long[] values, int at, long value) {
        long[] more = Arrays.copyOf(values, values.length + 1);
        System.arraycopy(values, at, more, at + 1, values.length - at);
        more[at] = value;
        return more;
    }

    private Histogram halved() {
        long[] merged = new long[bins.length];
        long[] sums = new long[bins.length];
        int size = 0;
        for (int at = 0; at < bins.length; at++) {
            size += size > 0 && merged[size - 1] == bins[at] >> 1 ? 0 : 1;
            merged[size - 1] = bins[at] >> 1;
            sums[size - 1] += counts[at];
        }
        return new Histogram(droppedBits + 1, Arrays.copyOf(merged, size), Arrays.copyOf(sums, size));
    }

    /** Between the two nearest ranks, as spreadsheets and SQL's {@code percentile_cont} have it. */
    double percentile(double percent) {
        double rank = (Arrays.stream(counts).sum() - 1) * percent / 100;
        double below = labelAt((long) rank);
        return below + (rank - (long) rank) * (labelAt((long) Math.ceil(rank)) - below);
    }

    /** A bin's labels are taken to be spread evenly over it. */
    private double labelAt(long rank) {
        int at = 0;
        long within = rank;
        while (within >= counts[at]) {
            within -= counts[at++];
        }
        long bits = (bins[at] << droppedBits) + (long) ((1L << droppedBits) * ((within + 0.5) / counts[at]));
        return Double.longBitsToDouble(ordered(bits));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Histogram that
                && droppedBits == that.droppedBits
                && Arrays.equals(bins, that.bins)
                && Arrays.equals(counts, that.counts);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(counts);
    }
}
