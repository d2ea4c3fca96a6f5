package io.otol.flink.internal.digest;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.otol.core.Example;
import io.otol.core.Scorer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A stretch of a run: the core's scorer of what was learned, and the counts that only a job has. Stored by name. */
public final class Totals {
    /** A key with fewer labels has learned little by itself. */
    public static final int YOUNG = 30;

    public final Scorer scorer;
    public long events;
    public long lateLabels;
    public long expired;

    /** The rows that an earlier run had learned, and those that have corrected its history. */
    public long repeated;

    public long restated;
    public long keys;

    /** Counted when the input ends. */
    public long youngKeys;

    /** The time of the first event that was learned and had one. */
    public @Nullable Long firstTime;

    public Totals() {
        scorer = new Scorer();
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    Totals(Map<String, Object> stored) {
        scorer = Scorer.of(stored);
        ToLongFunction<String> count = name -> stored.get(name) instanceof Number number ? number.longValue() : 0;
        events = count.applyAsLong("events");
        lateLabels = count.applyAsLong("lateLabels");
        expired = count.applyAsLong("expired");
        repeated = count.applyAsLong("repeated");
        restated = count.applyAsLong("restated");
        keys = count.applyAsLong("keys");
        youngKeys = count.applyAsLong("youngKeys");
        firstTime = stored.get("firstTime") instanceof Number time ? time.longValue() : null;
    }

    @JsonValue
    Map<String, Object> stored() {
        Map<String, Object> stored = new LinkedHashMap<>(scorer.sums());

        stored.put("events", events);
        stored.put("lateLabels", lateLabels);
        stored.put("expired", expired);
        stored.put("repeated", repeated);
        stored.put("restated", restated);
        stored.put("keys", keys);
        stored.put("youngKeys", youngKeys);
        if (firstTime != null) {
            stored.put("firstTime", firstTime);
        }
        return stored;
    }

    public void add(Totals more) {
        scorer.merge(more.scorer);
        events += more.events;
        lateLabels += more.lateLabels;
        expired += more.expired;
        repeated += more.repeated;
        restated += more.restated;
        keys += more.keys;
        youngKeys += more.youngKeys;
        firstTime = firstTime == null ? more.firstTime : firstTime;
    }

    void dateFrom(Example example) {
        if (firstTime == null && example.hasTime()) {
            firstTime = example.time();
        }
    }

    public long learned() {
        return scorer.skill().events();
    }
}
