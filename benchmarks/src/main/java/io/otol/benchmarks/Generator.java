package io.otol.benchmarks;

import io.otol.core.Features;
import io.otol.flink.record.Event;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;

/** Makes events from the pool, with the keys taking turns. */
final class Generator extends RichMapFunction<Long, Event> {
    private static final long serialVersionUID = 1L;

    static final int WIDTH = 32;
    static final int KEYS = 1000;

    private transient Pool pool;
    private transient String[] keys;

    @Override
    public void open(OpenContext context) {
        pool = new Pool(WIDTH, false);
        keys = IntStream.range(0, KEYS).mapToObj(key -> "k" + key).toArray(String[]::new);
    }

    @Override
    public Event map(Long number) {
        int event = (int) (number % Pool.SIZE);
        return Event.labelled(keys[(int) (number % KEYS)], Features.of(pool.features[event]), pool.labels[event]);
    }
}
