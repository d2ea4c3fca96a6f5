package io.otol.flink.internal.learn.life;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One key's labels that are held back, as a binary heap: the first is due soonest, and of equals it came first. */
final class DelayQueue {
    private static final Comparator<Pending> SOONER =
            Comparator.comparingLong(Pending::deadline).thenComparingLong(Pending::place);

    private final KeyedMap<Long, Pending> heap;

    DelayQueue(KeyedMap<Long, Pending> heap) {
        this.heap = heap;
    }

    void add(KeyState state, long due, Event event, byte[] forecast) throws Exception {
        long at = state.delayed.size();
        Pending entry = new Pending(state.delayed.grow(), due, event, forecast);
        while (at > 0) {
            Pending parent = get((at - 1) / 2);
            if (SOONER.compare(parent, entry) < 0) {
                break;
            }
            heap.put(at, parent);
            at = (at - 1) / 2;
        }
        heap.put(at, entry);
    }

    /** Removes the first if it is due by then; else null. */
    @Nullable
    Pending takeDue(KeyState state, long now) throws Exception {
        Pending first = state.delayed.size() == 0 ? null : get(0);
        if (first == null || first.deadline() > now) {
            return null;
        }
        Pending last = get(state.delayed.shrink());
        long at = 0;
        for (long child = 1; child < state.delayed.size(); child = 2 * at + 1) {
            Pending sooner = get(child);
            Pending other = child + 1 < state.delayed.size() ? get(child + 1) : sooner;
            if (SOONER.compare(other, sooner) < 0) {
                sooner = other;
                child++;
            }
            if (SOONER.compare(last, sooner) < 0) {
                break;
            }
            heap.put(at, sooner);
            at = child;
        }
        heap.put(at, last);
        heap.remove(state.delayed.size());
        return first;
    }

    List<Pending> all(KeyState state) throws Exception {
        List<Pending> all = new ArrayList<>();
        for (long at = 0; at < state.delayed.size(); at++) {
            all.add(get(at));
        }
        return all;
    }

    private Pending get(long at) throws Exception {
        return requireNonNull(heap.get(at));
    }
}
