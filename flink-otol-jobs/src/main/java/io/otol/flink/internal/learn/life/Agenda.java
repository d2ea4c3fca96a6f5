package io.otol.flink.internal.learn.life;

import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * When each key of a group has something to learn. What one key teaches changes the others' predictions, so held-back labels and
 * timeouts go by the group's time, in the order in which they fall due.
 */
record Agenda(KeyStore store, boolean delaysLabels) {
    /** Notes that the key has something to learn once the events' time has passed this one. A lone key needs no agenda. */
    void add(Key key, long time) throws Exception {
        GroupState group = key.group();
        // Without times nothing would ever take it off again.
        if (group != null && (group.clock != Long.MIN_VALUE || delaysLabels)) {
            queue(group)
                    .add(
                            time,
                            new Event(key.name(), null, Event.NO_TIME, null, Double.NaN, null, null, Map.of(), null),
                            Pending.NO_FORECAST);
            group.nextDue = Math.min(group.nextDue, time);
        }
    }

    /** Removes the first entry if it is due by then; else null. Its event has only the key. */
    @Nullable
    Pending takeDue(GroupState group, long time) throws Exception {
        if (group.nextDue > time) {
            return null;
        }
        Pending due = queue(group).takeDue(time);
        group.nextDue = queue(group).firstDue();
        return due;
    }

    /** Keys are numbered from 1, so the addresses from 0 on are free. */
    private DelayQueue queue(GroupState group) {
        return new DelayQueue(store.waiting().delayed(), 0, group.agenda);
    }
}
