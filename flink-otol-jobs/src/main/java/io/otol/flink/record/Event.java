package io.otol.flink.record;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.Example;
import io.otol.core.Features;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Features, a label, or both. Make one with {@link #labelled}, {@link #unlabelled} or {@link #lateLabel}.
 *
 * @param key whose model it is for; null for a label that is to find its key by its id
 * @param id pairs features with a label that comes apart from them
 * @param time epoch milliseconds, or {@link #NO_TIME}
 * @param label NaN if there is none; for classification 1, and 0 or −1
 * @param labelText how the user spells that class; predictions then use the same spelling. Among many classes it is the
 *     label, and the number only says that there is one
 * @param kept texts of your own, which its prediction gets; they are not learned
 * @param group whose global model it teaches, in a job that has one for each group; a late label may find it by its id
 */
@TypeInfo(EventCodec.class)
public record Event(
        @Nullable String key,
        @Nullable String id,
        long time,
        @Nullable Example example,
        double label,
        @Nullable String labelText,
        @Nullable Origin origin,
        Map<String, String> kept,
        @Nullable String group)
        implements Serializable {
    public static final long NO_TIME = Long.MIN_VALUE;

    /** The key of the one model of a stream that has no keys. */
    public static final String NO_KEY = "";

    /** A component that is missing from stored bytes is null, and gets its default. */
    public Event {
        kept = requireNonNullElse(kept, Map.of());
    }

    /** Is predicted, and then learned. */
    public static Event labelled(String key, Features features, double label) {
        return labelled(key, Example.of(features), label);
    }

    /** Is predicted, and then learned, with what else the example holds, such as an importance. */
    public static Event labelled(String key, Example example, double label) {
        return new Event(key, null, NO_TIME, example, label, null, null, Map.of(), null);
    }

    /** Is predicted, and then learned as one of many classes. */
    public static Event labelled(String key, Features features, String label) {
        return new Event(key, null, NO_TIME, Example.of(features), 0, label, null, Map.of(), null);
    }

    /** Is predicted. If it is given an id, it is also learned when its label comes. */
    public static Event unlabelled(String key, Features features) {
        return labelled(key, features, Double.NaN);
    }

    /** The label of the event with this id. Give it the key too, if you know it: that saves a shuffle. */
    public static Event lateLabel(String id, double label) {
        return new Event(null, id, NO_TIME, null, label, null, null, Map.of(), null);
    }

    /** The same among many classes. */
    public static Event lateLabel(String id, String label) {
        return new Event(null, id, NO_TIME, null, 0, label, null, Map.of(), null);
    }

    /** A copy for the model of this key. */
    public Event withKey(String key) {
        return new Event(key, id, time, example, label, labelText, origin, kept, group);
    }

    /** A copy in this group, for {@code OnlineLearning.globalByGroup()}. */
    public Event withGroup(@Nullable String group) {
        return new Event(key, id, time, example, label, labelText, origin, kept, group);
    }

    /** A copy with the id that pairs an event and its late label. */
    public Event withId(String id) {
        return new Event(key, id, time, example, label, labelText, origin, kept, group);
    }

    /** A copy at this time, in epoch milliseconds. */
    public Event withTime(long time) {
        return new Event(key, id, time, example, label, labelText, origin, kept, group);
    }

    /** A copy whose prediction has these fields as {@link Prediction#kept()}, in their order. A value may be null. */
    public Event withKept(Map<String, String> fields) {
        Map<String, String> copy = new LinkedHashMap<>();
        fields.forEach((name, value) -> copy.put(requireNonNull(name, "a kept field's name"), value));
        return new Event(key, id, time, example, label, labelText, origin, Collections.unmodifiableMap(copy), group);
    }

    /** Whether there is something to learn from it. */
    public boolean hasLabel() {
        return !Double.isNaN(label);
    }
}
