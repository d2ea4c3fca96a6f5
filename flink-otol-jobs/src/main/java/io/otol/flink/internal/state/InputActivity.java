package io.otol.flink.internal.state;

import io.otol.core.Silence;
import io.otol.flink.internal.serial.RecordCodec;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** When, in event time, any key was heard. A key is silent only while others are not. */
public final class InputActivity {
    /** So many stretches are kept: eleven years of nights. Beyond twice that, the shortest pauses between the older ones are filled. */
    private static final int KEPT = 4096;

    /** After a pause of so long and of so many times a key's patience, the times may be mistyped, and must go on for as many more. */
    private static final long FAR_MILLIS = Duration.ofDays(14).toMillis();

    private static final int FAR_PATIENCES = 12;

    /** By its first time, the last time of each stretch. */
    private final TreeMap<Long, Long> stretches = new TreeMap<>();

    private final Set<String> keys = new HashSet<>();

    /** The input's last time when it was last reported silent. */
    private long reported = Long.MIN_VALUE;

    public void add(Pulse pulse) {
        for (long time : pulse.times()) {
            Map.Entry<Long, Long> before = stretches.floorEntry(time);
            if (before == null || before.getValue() < time) {
                stretches.put(time, time);
            }
            if (stretches.size() > 2 * KEPT) {
                fillShortPauses();
            }
        }
        pulse.keys().stream().filter(key -> keys.size() < 2).forEach(keys::add);
        reported = pulse.isLast() ? last() : reported;
    }

    private void fillShortPauses() {
        List<Map.Entry<Long, Long>> all = stretches.entrySet().stream()
                .map(each -> Map.entry(each.getKey(), each.getValue()))
                .toList();
        IntStream.range(1, all.size() - KEPT / 4)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        at -> (double) all.get(at).getKey() - all.get(at - 1).getValue()))
                .limit(KEPT)
                .forEach(at -> {
                    Long end = stretches.remove(all.get(at).getKey());
                    stretches.put(stretches.floorKey(all.get(at).getKey()), end);
                });
    }

    public long last() {
        return stretches.isEmpty() ? Long.MIN_VALUE : stretches.lastEntry().getValue();
    }

    /**
     * When the rest of the input has gone on for the whole of a key's patience; empty if it has not so far. A pause of all keys that
     * is long for this one counts as one step, and so does the leap to a wild last time.
     */
    public OptionalLong confirm(Silence silence) {
        if (keys.size() < 2) {
            boolean isReported = reported >= silence.since() && reported < silence.end();
            return isReported || last() < silence.due() ? OptionalLong.empty() : OptionalLong.of(silence.due());
        }
        long time = Math.max(silence.since(), silence.due() - silence.patience());
        long needed = silence.patience();
        Map.Entry<Long, Long> before = stretches.floorEntry(time);
        double lastEnd = before == null ? Double.NEGATIVE_INFINITY : before.getValue();
        for (Map.Entry<Long, Long> stretch :
                stretches.tailMap(before == null ? time : before.getKey(), true).entrySet()) {
            double pause = stretch.getKey() - lastEnd;
            if (2 * pause >= silence.patience()) {
                boolean isFar =
                        pause > FAR_MILLIS && pause > FAR_PATIENCES * silence.patience() && Double.isFinite(pause);
                long heard = lastEnd > time ? (long) lastEnd - time : 0;
                needed = isFar ? FAR_PATIENCES * silence.patience() : Math.max(0, needed - heard - silence.step());
                time = stretch.getKey();
            }
            if (stretch.getValue() >= time + needed) {
                return OptionalLong.of(time + needed);
            }
            lastEnd = stretch.getValue();
        }
        return OptionalLong.empty();
    }

    /** Checkpoints name this class. */
    public static final class Codec implements RecordCodec<InputActivity> {

        @Override
        public void write(InputActivity activity, DataOutputView out) throws IOException {
            out.writeInt(activity.stretches.size());
            for (Map.Entry<Long, Long> stretch : activity.stretches.entrySet()) {
                out.writeLong(stretch.getKey());
                out.writeLong(stretch.getValue());
            }
            Pulse.Codec.KEYS.write(List.copyOf(activity.keys), out);
            out.writeLong(activity.reported);
        }

        @Override
        public InputActivity read(DataInputView in) throws IOException {
            InputActivity activity = new InputActivity();
            for (int left = in.readInt(); left > 0; left--) {
                activity.stretches.put(in.readLong(), in.readLong());
            }
            activity.keys.addAll(Pulse.Codec.KEYS.read(in));
            activity.reported = in.readLong();
            return activity;
        }
    }
}
