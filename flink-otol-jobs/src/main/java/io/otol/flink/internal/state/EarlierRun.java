package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.flink.record.Event;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Where a key stood in the export that it was started from, so that a row which comes again is not learned again. */
public final class EarlierRun {
    /** The time of the latest row that the earlier run had used. */
    public final long end;

    /** So many of the first labels that the key held back had been learned by the end of that run. */
    public final long relearned;

    /** How often each {@link RowDigest} stood among the rows that only a digest can tell: those of the last time, and those held back. */
    final Map<Long, Integer> rows;

    /** The rows before those. */
    public final RecentRows recent;

    EarlierRun(long end, long relearned, RecentRows recent, Map<Long, Integer> rows) {
        this.end = end;
        this.relearned = relearned;
        this.recent = recent;
        this.rows = rows;
    }

    /** @param lastLearned the time of the model's latest label, or {@link Event#NO_TIME} */
    public static EarlierRun of(long lastLearned, Backlog backlog, long relearned) {
        Map<Long, Integer> rows = new HashMap<>();
        long end = lastLearned;
        Ties ties = backlog.ties();
        if (ties != null && ties.forecast.length > 0) {
            rows.put(ties.digest, 1);
        }
        for (Pending entry : Stream.concat(backlog.labels().stream(), backlog.waiting().stream())
                .toList()) {
            Event event = requireNonNull(entry.half());
            Example example = event.example();
            if (example != null && example.hasTime()) {
                end = Math.max(end, example.time());
                rows.merge(RowDigest.of(event, example), 1, Integer::sum);
            }
        }
        return new EarlierRun(
                end, relearned, ties == null || ties.recent == null ? RecentRows.unknown() : ties.recent, rows);
    }

    /** Says whether such a row was among them, and strikes it off: one more like it is new. */
    public boolean strikeOff(long digest) {
        boolean isKnown = rows.containsKey(digest);
        rows.computeIfPresent(digest, (any, count) -> count == 1 ? null : count - 1);
        return isKnown;
    }

    /** Call it once the key's rows have passed the end. */
    public void forgetRows() {
        rows.clear();
    }
}
