package io.otol.flink.internal.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.record.Event;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The marks with which a bucket's event tells the learner of the runs around it. They travel among its kept
 * fields, under names that no field of the user's has. {@link BucketCarry} says what the bytes hold.
 */
public final class OpenBucket {
    private static final String CARRY = "\0carry";
    private static final String REPORTED = "\0reported";
    private static final String EVENTS = "\0events";
    private static final byte[] NONE = {};

    private OpenBucket() {}

    /**
     * @param carry empty unless it is the input's last bucket, and the next run is to add to it
     * @param wasReported whether the last run has learned it as it is
     * @param events how many it has had, if the learner needs that; else 0
     */
    public static Map<String, String> marks(byte[] carry, boolean wasReported, long events) {
        Map<String, String> marks = new HashMap<>();
        if (carry.length > 0) {
            marks.put(CARRY, new String(carry, ISO_8859_1));
        }
        if (wasReported) {
            marks.put(REPORTED, "");
        }
        if (events > 1) {
            marks.put(EVENTS, Long.toString(events));
        }
        return Map.copyOf(marks);
    }

    public static byte[] carriedBy(Event event) {
        String carry = event.kept().get(CARRY);
        return carry == null ? NONE : carry.getBytes(ISO_8859_1);
    }

    public static boolean wasReported(Event event) {
        return event.kept().containsKey(REPORTED);
    }

    /** How many events it stands for. */
    public static long eventsIn(Event event) {
        return event.kept().isEmpty() ? 1 : Long.parseLong(event.kept().getOrDefault(EVENTS, "1"));
    }

    /** Without its marks. */
    public static Event bare(Event event) {
        return wasReported(event)
                        || event.kept().containsKey(CARRY)
                        || event.kept().containsKey(EVENTS)
                ? event.withKept(usersOwn(event.kept()))
                : event;
    }

    public static Map<String, String> usersOwn(Map<String, String> kept) {
        Map<String, String> own = new LinkedHashMap<>(kept);
        own.keySet().removeIf(name -> name.startsWith("\0"));
        return Collections.unmodifiableMap(own);
    }

    /** The event with these marks in place of any that it had. */
    public static Event marked(Event event, Map<String, String> marks) {
        Map<String, String> kept = new LinkedHashMap<>(usersOwn(event.kept()));
        kept.putAll(marks);
        return event.withKept(kept);
    }

    /** Starts the bytes of a bucket that was made with these settings. */
    static byte[] heading(Map<String, String> settings) {
        return (settings + "\n").getBytes(UTF_8);
    }

    /** An open bucket means nothing under other settings. */
    public static boolean fits(byte[] carry, Map<String, String> settings) {
        byte[] heading = heading(settings);
        return Arrays.equals(heading, Arrays.copyOf(carry, heading.length));
    }
}
