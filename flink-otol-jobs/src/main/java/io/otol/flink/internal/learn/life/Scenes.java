package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Outcome;
import io.otol.flink.internal.digest.Trace;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the latest predictions of a subtask's first keys, so that the report can draw what led up to an incident. */
final class Scenes {
    /** A few megabytes. Any other key is drawn from the start of its incident, up to as many again. */
    private static final int KEYS = 1024;

    private static final int BEFORE = 48;

    /** An incident that is still open is drawn anew after so many labels. */
    private static final int REDRAWN_EVERY = 8;

    private final Map<String, Deque<Trace.Point>> byKey = new HashMap<>();

    /** Returns the key's incident so far, if it is to be drawn anew; else null. */
    @Nullable
    List<Trace.Point> add(String key, Outcome outcome, double label, Example example) {
        Deque<Trace.Point> points = byKey.get(key);
        if (points == null) {
            if (byKey.size() >= (outcome.isInIncident() ? 2 * KEYS : KEYS)) {
                return null;
            }
            points = new ArrayDeque<>();
            byKey.put(key, points);
        }
        boolean hasAlert = outcome.alert().isPresent();
        while (!outcome.isInIncident() && !hasAlert && points.size() >= BEFORE) {
            points.removeFirst();
        }
        if (points.size() >= Trace.POINTS) {
            return null;
        }
        points.add(Trace.Point.of(outcome, label, example));
        boolean isDue = hasAlert || (outcome.isInIncident() && points.size() % REDRAWN_EVERY == 0);
        return isDue ? List.copyOf(points) : null;
    }
}
