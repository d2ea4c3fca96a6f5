package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.Map;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * What a key's series hands to the next run.
 *
 * @param cursor before it closed the input's last bucket
 * @param totals of that bucket; null if the key had no event in it
 * @param wasLearned whether it looked whole, so that the run has learned it
 * @param extent of all input so far
 * @param recent the key's latest rows
 * @param added as in {@link Overlap}
 */
public record BucketCarry(
        SeriesCursor cursor,
        @Nullable BucketTotals totals,
        boolean wasLearned,
        InputExtent extent,
        RecentRows recent,
        Tally added) {
    private static Part<BucketCarry> codec() {
        return new Components<>(
                BucketCarry.class,
                new SeriesCursor.Codec(),
                Parts.optional(new BucketTotals.Codec()),
                Parts.FLAG,
                new InputExtent.Codec(),
                new RecentRows.Codec(),
                new Tally.Codec());
    }

    public byte[] toBytes(Map<String, String> settings) throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(2048);
        out.write(OpenBucket.heading(settings));
        codec().write(this, out);
        return out.getCopyOfBuffer();
    }

    /** Null unless they are of a bucket with these settings. */
    public static @Nullable BucketCarry of(byte[] bytes, Map<String, String> settings) throws IOException {
        int start = OpenBucket.heading(settings).length;
        return OpenBucket.fits(bytes, settings)
                ? codec().read(new DataInputDeserializer(bytes, start, bytes.length - start))
                : null;
    }

    public Overlap overlap() {
        Event latest = totals != null ? totals.latest() : requireNonNull(cursor.latest());
        return new Overlap(
                latest.time(),
                totals == null ? Tally.NONE : totals.atLatest(),
                Tally.NONE,
                totals,
                !wasLearned ? Overlap.NOT_LEARNED : totals == null ? 0 : totals.count(),
                added);
    }
}
