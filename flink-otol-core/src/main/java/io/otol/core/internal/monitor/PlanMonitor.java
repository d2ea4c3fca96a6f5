package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.stage.Fields;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keeps the features that are known for times to come, until a label has reached their time. */
public final class PlanMonitor extends Monitor {
    /** It keeps the nearest: so many, or as many as a forecast has steps. A year of days fits. */
    private static final int LEAST_ROOM = 400;

    private final NavigableMap<Long, Fields> byTime = new TreeMap<>();
    private final int room;

    PlanMonitor(Config config) {
        room = Math.max(LEAST_ROOM, config.forecasting().steps());
    }

    /** Returns false if it has no room for so far a time. */
    public boolean put(long time, Fields features) {
        byTime.put(time, features);
        while (byTime.size() > room) {
            byTime.pollLastEntry();
        }
        return byTime.containsKey(time);
    }

    public boolean remove(long time) {
        return byTime.remove(time) != null;
    }

    /** The plan within half a step of a moment; null if there is none. */
    public static @Nullable Fields nearest(NavigableMap<Long, Fields> plans, Moment moment) {
        long time = moment.time();
        long slack = moment.cadence().millis() / 2;
        return plans.subMap(time - slack, slack == 0, time + slack, true).entrySet().stream()
                .min(Comparator.comparingLong(plan -> Math.abs(plan.getKey() - time)))
                .map(Map.Entry::getValue)
                .orElse(null);
    }

    public NavigableMap<Long, Fields> byTime() {
        return Collections.unmodifiableNavigableMap(byTime);
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        Moment moment = outcome.moment;
        if (!byTime.isEmpty() && moment != null && moment.order() == Moment.Order.LATEST) {
            byTime.headMap(moment.time(), true).clear();
        }
    }

    @Override
    void transfer(StateStream state) {
        state.each(byTime, 0L, state::signed, () -> Fields.of(new double[0]), features -> features.transfer(state));
    }
}
