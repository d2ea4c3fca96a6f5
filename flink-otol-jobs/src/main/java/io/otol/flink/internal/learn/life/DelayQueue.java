package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.state.DelayCursor;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A binary heap of one key's labels that are held back, or of a group's agenda. The first is due soonest; equals go by key, and then as they came. */
record DelayQueue(KeyedMap<Long, Pending> heap, long root, DelayCursor cursor) {
    private static final Comparator<Pending> SOONER = Comparator.comparingLong(Pending::deadline)
            .thenComparing(
                    entry -> requireNonNullElse(requireNonNull(entry.half()).key(), Event.NO_KEY))
            .thenComparingLong(Pending::place);

    static DelayQueue of(Key key, KeyStore store) {
        return new DelayQueue(store.waiting().delayed(), key.address(0), key.state().delayed);
    }

    void add(long due, Event event, byte[] forecast) throws Exception {
        long at = cursor.size();
        Pending entry = new Pending(cursor.grow(), due, event, forecast);
        while (at > 0) {
            Pending parent = get((at - 1) / 2);
            if (SOONER.compare(parent, entry) < 0) {
                break;
            }
            heap.put(root + at, parent);
            at = (at - 1) / 2;
        }
        heap.put(root + at, entry);
    }

    /** Removes the first if it is due by then; else null. */
    @Nullable
    Pending takeDue(long now) throws Exception {
        Pending first = cursor.size() == 0 ? null : get(0);
        if (first == null || first.deadline() > now) {
            return null;
        }
        Pending last = get(cursor.shrink());
        long at = 0;
        for (long child = 1; child < cursor.size(); child = 2 * at + 1) {
            Pending sooner = get(child);
            Pending other = child + 1 < cursor.size() ? get(child + 1) : sooner;
            if (SOONER.compare(other, sooner) < 0) {
                sooner = other;
                child++;
            }
            if (SOONER.compare(last, sooner) < 0) {
                break;
            }
            heap.put(root + at, sooner);
            at = child;
        }
        heap.put(root + at, last);
        heap.remove(root + cursor.size());
        return first;
    }

    long firstDue() throws Exception {
        return cursor.size() == 0 ? Long.MAX_VALUE : get(0).deadline();
    }

    List<Pending> all() throws Exception {
        List<Pending> all = new ArrayList<>();
        for (long at = 0; at < cursor.size(); at++) {
            all.add(get(at));
        }
        return all;
    }

    private Pending get(long at) throws Exception {
        return requireNonNull(heap.get(root + at));
    }
}
