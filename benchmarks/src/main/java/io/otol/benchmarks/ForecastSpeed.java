package io.otol.benchmarks;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** What one forecast costs, and what keeping a history and a backtest adds to an event and to a stored model. */
final class ForecastSpeed {
    private static final int KEYS = 20;
    private static final int STEPS = 28;

    /** The fastest counts, since the first ones warm up. */
    private static final int ROUNDS = 3;

    private ForecastSpeed() {}

    static void run() {
        Results.header(
                "labels of a key",
                "ms for a forecast",
                "µs for an event",
                "without `--forecast`",
                "stored bytes",
                "without");
        long day = Duration.ofDays(1).toMillis();
        row("1,000 days", 1000, t -> t * day, 7);
        row("4,000 hours", 4000, t -> t * day / 24, 24);
        row("60 months", 60, t -> LocalDate.of(2000, 1, 1).plusMonths(t).toEpochDay() * day, 12);
    }

    private static void row(String name, int labels, IntToLongFunction time, int period) {
        double[] least = {Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE};
        int[] bytes = new int[2];
        for (int round = 0; round < ROUNDS; round++) {
            for (int plain = 0; plain < 2; plain++) {
                LearnerSpec.Builder spec = LearnerSpec.builder();
                long start = System.nanoTime();
                List<Model> models = trained((plain == 1 ? spec : spec.forecast(STEPS)).build(), labels, time, period);
                long learned = System.nanoTime();
                least[1 + plain] = Math.min(least[1 + plain], (learned - start) / 1e3 / KEYS / labels);
                if (plain == 0) {
                    models.forEach(model -> model.forecast(STEPS));
                    least[0] = Math.min(least[0], (System.nanoTime() - learned) / 1e6 / KEYS);
                }
                bytes[plain] = models.get(0).toBytes(null).length;
            }
        }
        Results.row(name, least[0], least[1], least[2], (double) bytes[0], (double) bytes[1]);
    }

    private static List<Model> trained(LearnerSpec spec, int labels, IntToLongFunction time, int period) {
        Random random = new Random(1);
        List<Model> models = IntStream.range(0, KEYS)
                .mapToObj(key -> spec.newModel("k" + key))
                .toList();
        for (int t = 0; t < labels; t++) {
            for (Model model : models) {
                model.learn(
                        Example.of(Features.of()).withTime(time.applyAsLong(t)),
                        100 + 20 * Math.sin(2 * Math.PI * t / period) + 5 * random.nextGaussian());
            }
        }
        return models;
    }
}
