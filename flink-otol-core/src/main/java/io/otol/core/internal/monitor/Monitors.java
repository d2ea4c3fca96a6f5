package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One key's monitors. They are stored by tag, so a stored model gains any that its settings now want. */
public final class Monitors {
    /** Every kind, in the order in which they run. A new kind is a new row. A tag is never changed, and never used again. */
    static final List<Row> TABLE = List.of(
            new Row(TimelineMonitor.TAG, TimelineMonitor::new, config -> false),
            new Row(1, NaiveMonitor::new, config -> true),
            new Row(Membership.TAG, Membership::new, config -> false),
            new Row(2, ErrorDistribution::new, config -> !config.classifies()),
            new Row(3, DriftMonitor::new, config -> true),
            new Row(4, ScoreMonitor::new, config -> true),
            new Row(
                    6,
                    HistoryMonitor::new,
                    config -> config.automatic()
                            && !config.classifies()
                            && config.clock().usesTime()),
            new Row(7, PlanMonitor::new, config -> config.forecasting().steps() > 0),
            new Row(8, BacktestMonitor::new, config -> config.forecasting().steps() > 0 && !config.classifies()),
            new Row(9, AnomalyMonitor::new, config -> config.alerting() != null));

    public record Row(int tag, Function<Config, Monitor> maker, Predicate<Config> isWanted) {}

    /** By row; null where the key has none. */
    private final @Nullable Monitor[] byRow = new Monitor[TABLE.size()];

    private Monitors() {}

    public static Monitors create(Config config) {
        return new Monitors().completed(config);
    }

    private Monitors completed(Config config) {
        for (int row = 0; row < byRow.length; row++) {
            if (byRow[row] == null && TABLE.get(row).isWanted.test(config)) {
                byRow[row] = TABLE.get(row).maker.apply(config);
            }
        }
        return this;
    }

    /** Gives the key a monitor that no setting asks for. */
    public void add(int tag, Monitor monitor) {
        byRow[rowOf(tag)] = monitor;
    }

    public ForecastData annotate(ForecastData forecast, long time) {
        for (Monitor monitor : byRow) {
            if (monitor != null) {
                monitor.annotate(forecast, time);
            }
        }
        return forecast;
    }

    public OutcomeData observe(ExampleData example, OutcomeData outcome) {
        for (Monitor monitor : byRow) {
            if (monitor != null) {
                monitor.observe(example, outcome);
            }
        }
        return outcome;
    }

    public <M extends Monitor> M get(Class<M> kind) {
        M monitor = find(kind);
        if (monitor == null) {
            throw new IllegalStateException("the model has no " + kind.getSimpleName());
        }
        return monitor;
    }

    public <M extends Monitor> @Nullable M find(Class<M> kind) {
        for (Monitor monitor : byRow) {
            if (kind.isInstance(monitor)) {
                return kind.cast(monitor);
            }
        }
        return null;
    }

    public void write(StateWriter out) {
        for (int row = 0; row < byRow.length; row++) {
            Monitor monitor = byRow[row];
            if (monitor != null) {
                out.count(TABLE.get(row).tag);

                monitor.transfer(out);
            }
        }
        out.count(0);
    }

    public static Monitors read(Config config, StateReader in) {
        Monitors monitors = new Monitors();
        for (int tag = in.size(); tag != 0; tag = in.size()) {
            monitors.add(tag, read(tag, config, in));
        }
        return monitors.completed(config);
    }

    /** Reads one monitor, and writes it again. */
    public static void copy(int tag, Config config, StateReader in, StateWriter out) {
        read(tag, config, in).transfer(out);
    }

    private static Monitor read(int tag, Config config, StateReader in) {
        Monitor monitor = TABLE.get(rowOf(tag)).maker.apply(config);
        monitor.transfer(in);
        return monitor;
    }

    private static int rowOf(int tag) {
        for (int row = 0; row < TABLE.size(); row++) {
            if (TABLE.get(row).tag == tag) {
                return row;
            }
        }
        throw StateStream.damaged("it has the monitor " + tag + ", which this release does not know");
    }
}
