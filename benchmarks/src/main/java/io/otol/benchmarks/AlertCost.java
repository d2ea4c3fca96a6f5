package io.otol.benchmarks;

import io.otol.core.Alert;
import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** What alerts cost on ordinary data: false ones, time and bytes. */
final class AlertCost {
    private static final long HOUR = Duration.ofHours(1).toMillis();
    private static final int KEYS = 25;
    private static final int WEEKS = 8;
    private static final int HOURS = 3000;
    private static final int TIMED_KEYS = 1000;

    private interface Shape {
        double at(double hour, Random random);
    }

    private AlertCost() {}

    static void run() {
        Results.header("false alerts for a series and week", "step", "`low`", "`medium`", "`high`");
        for (Duration step : List.of(Duration.ofMinutes(1), Duration.ofHours(1))) {
            falseAlerts("A bell curve around a daily season", step, AlertCost::seasonal);
            falseAlerts(
                    "Counts, with a mean of 5",
                    step,
                    (hour, random) -> IntStream.range(0, 100)
                            .filter(trial -> random.nextDouble() < 0.05)
                            .count());
            falseAlerts("A steady trend", step, (hour, random) -> hour + 10 * random.nextGaussian());
            falseAlerts(
                    "A 1 in one of 25 labels, and else 0", step, (hour, random) -> random.nextDouble() < 0.04 ? 1 : 0);
            falseAlerts("A long tail (log-normal)", step, (hour, random) -> Math.exp(random.nextGaussian()));
        }
        Results.header("features", "µs for an event", "with alerts", "ratio", "stored bytes", "with alerts");
        cost(0);
        cost(32);
    }

    private static double seasonal(double hour, Random random) {
        return 100 + 40 * Math.sin(Math.PI * hour / 12) + 3 * random.nextGaussian();
    }

    private static void falseAlerts(String name, Duration step, Shape shape) {
        List<Object> cells = new ArrayList<>(List.of(name, step.toMinutes() + " min"));
        long[] times = LongStream.range(0, Duration.ofDays(7L * WEEKS).dividedBy(step))
                .map(row -> row * step.toMillis())
                .toArray();
        for (Alert.Sensitivity sensitivity : Alert.Sensitivity.values()) {
            Random random = new Random(1);
            int alerts = 0;
            for (int key = 0; key < KEYS; key++) {
                double[] labels = LongStream.of(times)
                        .mapToDouble(time -> shape.at((double) time / HOUR, random))
                        .toArray();
                alerts += Detection.ours(new LabelledSeries("k" + key, times, labels, List.of()), sensitivity)
                        .opened()
                        .size();
            }
            cells.add((double) alerts / KEYS / WEEKS);
        }
        Results.row(cells.toArray());
    }

    /** The two take turns at every hour, so that the machine's own changes of pace fall on both. */
    private static void cost(int width) {
        List<Model> plain = models(LearnerSpec.builder());
        List<Model> watched = models(LearnerSpec.builder().alerts(Alert.Sensitivity.MEDIUM));
        Random random = new Random(1);
        long plainNanos = 0;
        long watchedNanos = 0;
        for (int hour = 0; hour < HOURS; hour++) {
            Example example =
                    Example.of(Features.of(random.doubles(width).toArray())).withTime(hour * HOUR);
            double label = seasonal(hour, random);
            plainNanos += nanosToLearn(plain, example, label, false);
            watchedNanos += nanosToLearn(watched, example, label, true);
        }
        Results.row(
                width,
                plainNanos / 1e3 / HOURS / TIMED_KEYS,
                watchedNanos / 1e3 / HOURS / TIMED_KEYS,
                (double) watchedNanos / plainNanos,
                plain.get(0).toBytes(null).length,
                watched.get(0).toBytes(null).length);
    }

    private static List<Model> models(LearnerSpec.Builder builder) {
        LearnerSpec spec = builder.build();
        return IntStream.range(0, TIMED_KEYS)
                .mapToObj(key -> spec.newModel("k" + key))
                .toList();
    }

    private static long nanosToLearn(List<Model> models, Example example, double label, boolean hears) {
        long start = System.nanoTime();
        for (Model model : models) {
            if (hears) {
                model.heartbeat().hear(example.time(), 0);
            }
            model.learn(example, label);
        }
        return System.nanoTime() - start;
    }
}
