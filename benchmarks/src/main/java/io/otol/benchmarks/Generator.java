package io.otol.benchmarks;

import io.otol.core.Features;
import io.otol.flink.record.Event;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;

/** Makes events from the pool. */
final class Generator extends RichMapFunction<Long, Event> {
    private static final long serialVersionUID = 1L;

    static final int WIDTH = 32;
    static final int KEYS = 1000;

    private final int keyCount;
    private final boolean isSkewed;
    private transient Pool pool;
    private transient String[] keys;

    /** A thousand keys take turns. */
    Generator() {
        this(KEYS, false);
    }

    /** @param isSkewed whether the key of rank r has a share of about 1/r, as by Zipf's law; else they take turns */
    Generator(int keyCount, boolean isSkewed) {
        this.keyCount = keyCount;
        this.isSkewed = isSkewed;
    }

    @Override
    public void open(OpenContext context) {
        pool = new Pool(WIDTH, false);
        keys = IntStream.range(0, Math.min(keyCount, KEYS))
                .mapToObj(key -> "k" + key)
                .toArray(String[]::new);
    }

    @Override
    public Event map(Long number) {
        int event = (int) (number % Pool.SIZE);
        int key = isSkewed
                ? (int) Math.pow(keyCount + 1, new SplittableRandom(number).nextDouble()) - 1
                : (int) (number % keyCount);
        return Event.labelled(
                key < keys.length ? keys[key] : "k" + key, Features.of(pool.features[event]), pool.labels[event]);
    }
}
