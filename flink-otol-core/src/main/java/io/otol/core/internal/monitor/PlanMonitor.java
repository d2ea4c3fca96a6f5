package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.Items;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.stage.Fields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the features that are known for times to come, until a label has reached their time. */
public final class PlanMonitor extends Monitor {
    /** It keeps the nearest: so many, or as many as a forecast has steps. A year of days fits. */
    private static final int LEAST_ROOM = 400;

    private final NavigableMap<Long, Fields> byTime = new TreeMap<>();
    private final int room;

    private record Bag(String name, List<String> items) implements Items {}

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
        Moment moment = outcome.moment();
        if (!byTime.isEmpty() && moment != null && moment.order() == Moment.Order.LATEST) {
            byTime.headMap(moment.time(), true).clear();
        }
    }

    @Override
    void write(StateWriter out) {
        out.count(byTime.size());
        byTime.forEach((time, features) -> {
            out.signed(time);
            write(features, out);
        });
    }

    private static void write(Fields features, StateWriter out) {
        out.numbers(features.values());
        String[] names = features.names();
        out.flag(names != null);
        if (names != null) {
            out.flag(features.sparse());
            for (int i = 0; i < names.length; i++) {
                String category = features.categories() == null ? null : features.categories()[i];
                out.text(names[i]);
                out.flag(category != null);
                if (category != null) {
                    out.text(category);
                }
            }
            out.count(features.bags().size());
            for (Items bag : features.bags()) {
                out.text(bag.name());
                out.count(bag.items().size());
                bag.items().forEach(out::text);
            }
        }
    }

    @Override
    void read(StateReader in) {
        for (int left = in.length(); left > 0; left--) {
            byTime.put(in.signed(), readFeatures(in));
        }
    }

    private static Fields readFeatures(StateReader in) {
        double[] values = in.numbers();
        if (!in.flag()) {
            return Fields.of(values);
        }
        boolean sparse = in.flag();
        String[] names = new String[values.length];
        @Nullable String[] categories = new String[values.length];
        for (int i = 0; i < names.length; i++) {
            names[i] = in.text();
            categories[i] = in.flag() ? in.text() : null;
        }
        List<Bag> bags = new ArrayList<>();
        for (int left = in.length(); left > 0; left--) {
            bags.add(new Bag(
                    in.text(), Stream.generate(in::text).limit(in.length()).toList()));
        }
        return new Fields(names, values, sparse ? null : categories, sparse, bags);
    }
}
