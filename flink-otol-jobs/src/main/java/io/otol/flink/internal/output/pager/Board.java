package io.otol.flink.internal.output.pager;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.core.Alert;
import io.otol.flink.internal.state.Page;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The alerts that are open, and those whose end is still to be told. It holds back what may be a replay's past. Times are the machine's, unless they are an alert's. */
final class Board {
    /** Alertmanager resolves an alert that has not been sent for so long. That outlasts a restart, and still ends the alerts of a job that is gone. */
    static final long VALID_MILLIS = Duration.ofMinutes(10).toMillis();

    /** An alert whose own time is older than this may be a replay's. */
    private static final long RECENT_MILLIS = Duration.ofMinutes(3).toMillis();

    /** So long must a recent alert have been open, and an older one. A replay would have closed it by then, or be seen to go on. */
    private static final long SHORT_HOLD_MILLIS = 1000;

    private static final long LONG_HOLD_MILLIS = 8000;

    /** The input is replayed while its time is old, and goes so many times as fast as the clock. */
    private static final int REPLAY_PACE = 3;

    private final PageForm form;

    /** By their labels, since an incident may come again under those of one that is still to be resolved. */
    private final Map<JsonNode, Entry> entries = new LinkedHashMap<>();

    private final Map<Incident, Held> open = new HashMap<>();

    /** Counts the changes to the entries. */
    private long version;

    private long replayedUntil = Long.MIN_VALUE;
    private long paceTime = Long.MIN_VALUE;
    private long pacedAt;

    private record Incident(String key, Alert.Kind kind) {}

    /** @param due when it may be sent; {@link Long#MAX_VALUE} once it has been */
    private record Held(ObjectNode json, long due, boolean mayBeFiring) {}

    /** @param closed 0 while it is open */
    private record Entry(ObjectNode json, long closed, long version) {}

    Board(PageForm form) {
        this.form = form;
    }

    void add(Page page, long now) {
        Alert alert = page.keyed().alert();
        Incident incident = new Incident(page.keyed().key(), alert.kind());
        Held known = open.remove(incident);
        if (known != null && known.mayBeFiring) {
            put(known, now);
        }
        if (alert.opens()) {
            boolean isRecent = !page.isReminder() && alert.time() >= now - RECENT_MILLIS;

            open.put(
                    incident,
                    new Held(
                            form.json(page.keyed()),
                            now + (isRecent ? SHORT_HOLD_MILLIS : LONG_HOLD_MILLIS),
                            page.isReminder()));
        }
    }

    private void put(Held alert, long closed) {
        entries.put(alert.json.get("labels"), new Entry(alert.json, closed, ++version));
    }

    /** Takes in how far the input's own time has come. */
    void pace(long watermark, long now) {
        if (watermark < now - RECENT_MILLIS
                && (paceTime == Long.MIN_VALUE || watermark - paceTime > REPLAY_PACE * LONG_HOLD_MILLIS)) {
            if (paceTime == Long.MIN_VALUE || watermark - paceTime > REPLAY_PACE * (now - pacedAt)) {
                replayedUntil = now;
            }
            paceTime = watermark;
            pacedAt = now;
        }
    }

    /** Lets the alerts fire that have been held for long enough, or else all. */
    void release(long now, boolean all) {
        if (all || now - LONG_HOLD_MILLIS > replayedUntil) {
            open.replaceAll((incident, alert) -> {
                if (alert.due == Long.MAX_VALUE || !(all || alert.due <= now)) {
                    return alert;
                }
                put(alert, 0);
                return new Held(alert.json, Long.MAX_VALUE, true);
            });
        }
    }

    long version() {
        return version;
    }

    /**
     * The alerts that have changed since a version, and if asked for all that fire. Each starts now: Alertmanager keeps the earliest start
     * that it is told, and does not wait for the rest of a group whose first alert is older than its {@code group_wait}.
     */
    List<JsonNode> changesSince(long known, boolean withFiring, long now) {
        return entries.values().stream()
                .filter(entry -> entry.version > known || (withFiring && entry.closed == 0))
                .<JsonNode>map(entry -> entry.json
                        .deepCopy()
                        .put(
                                "startsAt",
                                Instant.ofEpochMilli(entry.closed == 0 ? now : entry.closed)
                                        .toString())
                        .put(
                                "endsAt",
                                Instant.ofEpochMilli(entry.closed == 0 ? now + VALID_MILLIS : entry.closed)
                                        .toString()))
                .toList();
    }

    /** Drops the ends that all have been told up to this version, or that have come about by themselves. */
    void forget(long told, long now) {
        entries.values()
                .removeIf(entry -> entry.closed != 0 && (entry.version <= told || now - entry.closed > VALID_MILLIS));
    }
}
