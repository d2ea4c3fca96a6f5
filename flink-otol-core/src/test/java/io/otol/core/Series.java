package io.otol.core;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.monitor.HistoryMonitor;
import io.otol.core.internal.monitor.MonitorBytes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;

/** Made-up streams with times, and a backtest of them. */
final class Series {
    static final long HOUR = Duration.ofHours(1).toMillis();
    static final long DAY = 24 * HOUR;

    /** A Monday. */
    static final long START = Instant.parse("2025-03-03T00:00:00Z").toEpochMilli();

    /** The mean absolute size of the noise that {@link #noisy} adds. */
    static final double NOISE = 2 * Math.sqrt(2 / Math.PI);

    record Row(Example example, double label) {
        long time() {
            return example.time();
        }
    }

    private Series() {}

    static Example at(long time, double... features) {
        return Specs.example(features).withTime(time);
    }

    static LongStream every(long step, int count) {
        return LongStream.range(0, count).map(i -> START + i * step);
    }

    /** A day with a wave and a sharp peak at eight, which no last label foretells. */
    static double load(long time) {
        long ofDay = Math.floorMod(time, DAY);
        return 100 + 30 * Math.sin(2 * Math.PI * (double) ofDay / DAY) + (ofDay / HOUR == 8 ? 60 : 0);
    }

    static List<Row> noisy(LongStream times, LongToDoubleFunction mean) {
        Random random = new Random(1);
        return new ArrayList<>(times.mapToObj(
                        time -> new Row(at(time), mean.applyAsDouble(time) + 2 * random.nextGaussian()))
                .toList());
    }

    static List<Row> hourly(int days) {
        return noisy(every(HOUR, 24 * days), Series::load);
    }

    static Model trained(String settings, List<Row> rows) {
        Model model = Specs.of(settings).newModel("k");
        rows.forEach(row -> model.learn(row.example, row.label));
        return model;
    }

    /** The mean absolute error on the second half, where each label waits for an event that is the delay later. */
    static double error(String settings, List<Row> rows, long delay) {
        Replay replay = new Replay(Specs.of(settings), delay);
        double sum = 0;
        int half = rows.size() / 2;
        for (int i = 0; i < rows.size(); i++) {
            double error = replay.next(rows.get(i)).prediction() - rows.get(i).label;
            sum += i < half ? 0 : Math.abs(error);
        }
        return sum / (rows.size() - half);
    }

    /** A model and its waiting labels. */
    static final class Replay {
        private record Waiting(Row row, Forecast forecast) {}

        private final long delay;
        private final Deque<Waiting> waiting = new ArrayDeque<>();
        private Model model;

        Replay(LearnerSpec spec, long delay) {
            this.delay = delay;
            model = spec.newModel("k");
        }

        Model model() {
            return model;
        }

        Forecast next(Row row) {
            while (!waiting.isEmpty() && (delay == 0 || waiting.getFirst().row.time() + delay <= row.time())) {
                Waiting due = waiting.removeFirst();
                model.learn(due.row.example, due.row.label, due.forecast);
            }
            Forecast forecast = model.predict(row.example);
            waiting.add(new Waiting(row, forecast));
            return forecast;
        }

        /** Goes on from the bytes of all that it holds. */
        void restore() {
            model = Model.fromBytes(model.spec(), "k", model.toBytes(null), null);
            for (int left = waiting.size(); left > 0; left--) {
                Waiting next = waiting.removeFirst();
                waiting.add(new Waiting(next.row, Forecast.fromBytes(model.spec(), next.forecast.toBytes())));
            }
        }
    }

    /** The model as a release that kept no history would have stored it. */
    static Model withoutHistory(Model model) {
        StateWriter monitor = new StateWriter(null);
        monitor.count(6);
        MonitorBytes.write(model.inner.monitors.get(HistoryMonitor.class), monitor);
        String history = new String(monitor.toBytes(), ISO_8859_1).substring(1);
        String whole = new String(model.toBytes(null), ISO_8859_1);
        return Model.fromBytes(
                model.spec(), model.key(), whole.replace(history, "").getBytes(ISO_8859_1), null);
    }
}
