package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.monitor.Monitors;
import io.otol.core.internal.monitor.TimelineMonitor;
import io.otol.core.internal.outcome.BacktestScores;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Extent;
import io.otol.core.internal.outcome.Scores.Sum;
import io.otol.core.internal.quantile.ErrorScale;
import io.otol.core.internal.quantile.ErrorWindow;
import io.otol.core.internal.quantile.ZeroShare;
import io.otol.core.internal.score.ClassDrift;
import io.otol.core.internal.score.DriftDetector;
import io.otol.core.internal.score.NaiveForecaster;
import java.util.List;
import java.util.stream.Stream;

/** Converts all that an earlier model stored after its stages. */
final class EarlierMonitors {
    private static final int NAIVE = 1;
    private static final int ERRORS = 2;
    private static final int DRIFT = 3;
    private static final int SCORES = 4;
    private static final int QUANTILES = 5;
    private static final int BACKTEST = 8;
    private static final int ALERTS = 9;

    private final Config config;
    private final StateReader in;
    private final StateWriter out = new StateWriter(null);

    // The intervals and the quantiles were two monitors, and are now one.
    private final StateWriter errors = new StateWriter(null);
    private byte[] shape = {};

    private double recentLoss;

    EarlierMonitors(Config config, StateReader in) {
        this.config = config;
        this.in = in;
        if (in.layout() < 4) {
            readFixedRow();
        } else {
            readTagged();
        }
        if (!config.classifies()) {
            out.count(ERRORS);
            out.append(errors.reread().rest());
            out.flag(shape.length > 0);
            out.append(shape);
        }
        if (in.layout() > 1 && in.flag()) {
            copy(TimelineMonitor.TAG);
        }
        out.count(0);
        in.finish();
    }

    byte[] bytes() {
        return out.reread().rest();
    }

    /** The model's mean loss on its latest events. */
    double recentLoss() {
        return recentLoss;
    }

    private void readTagged() {
        for (int tag = in.size(); tag != 0; tag = in.size()) {
            int version = in.size();
            switch (tag) {
                case ERRORS -> {
                    double spread = readBand();
                    long labels = in.count();
                    errors.count(labels);
                    errors.count(version > 1 ? Math.max(1, labels - 1) : 0);
                    if (version > 1) {
                        scale().transfer(errors);
                        errors.number(spread);
                    }
                }
                case DRIFT -> readDrift();
                case QUANTILES -> readShape();
                case BACKTEST -> readBacktest();
                case SCORES -> readScores(readBlocks(), in.count());
                case ALERTS -> {
                    // Alerts had a scale of their own.
                    scale();
                    out.count(tag);
                    EarlierAlerts.convert(config, in, out);
                }
                default -> copy(tag);
            }
        }
    }

    /** Its open forecasts had no sums, and none waited for features. */
    private void readBacktest() {
        out.count(BACKTEST);
        copyBacktestScores(in.size(), in, out);
        out.count(in.count());
        out.count(in.count());
        out.number(in.number());
        out.count(in.count());
        out.flag(in.flag());
        for (int left = out.size(in.size()); left > 0; left--) {
            long[] times = new long[out.numbers(in.numbers()).length / 4];
            out.signed(in.signed(0));
            out.number(in.number());
            out.number(in.number());
            in.times(times, 0, times.length);
            out.times(times, 0, times.length);
            out.append(new byte[3]);
        }
        out.append(new byte[3]);
    }

    /** They had no sums, and no second set for plans. */
    static void copyBacktestScores(int steps, StateReader in, StateWriter out) {
        double[] sums = new double[BacktestScores.SUMS];
        for (int left = out.size(steps); left > 0; left--) {
            in.numbers(sums, 0, sums.length);
            out.numbers(sums, 0, sums.length);
        }
        out.append(new byte[3]);
    }

    private void readFixedRow() {
        List<Scores> blocks = readBlocks();
        readBand();
        readDrift();
        long learned = in.count();
        errors.count(learned);
        errors.count(0);
        double lastLabel = in.number();
        readScores(blocks, learned);
        NaiveForecaster rules = new NaiveForecaster(config.loss());
        if (in.layout() > 1) {
            rules.transfer(in);
        }
        out.count(NAIVE);
        out.number(lastLabel);
        rules.transfer(out);
    }

    /** Two classes had no watch on their rate, and their usual loss was that of an event, not of an event's worth of evidence. */
    private void readDrift() {
        if (!config.classifies() || config.multiclass()) {
            copy(DRIFT);
            return;
        }
        new DriftDetector().transfer(in);
        out.count(DRIFT);
        new DriftDetector().transfer(out);
        new ClassDrift().transfer(out);
    }

    private void copy(int tag) {
        out.count(tag);
        Monitors.copy(tag, config, in, out);
    }

    /** Returns the spread. Layout 1 had no least radius, and later ones kept that as NaN. Before layout 3 there was no caution, and no streak. */
    private double readBand() {
        double spread = in.number();
        errors.number(spread);
        errors.number(in.number());
        double least = in.layout() > 1 ? in.number() : 0;
        errors.number(Double.isNaN(least) ? 0 : least);
        for (int optional = 0; optional < 2; optional++) {
            long count = in.layout() > 2 ? in.count() : 0;
            errors.count(count);
            if (count > 0) {
                errors.number(in.number());
            }
        }
        return spread;
    }

    private ErrorScale scale() {
        ErrorScale scale = new ErrorScale();
        scale.transfer(in);
        return scale;
    }

    private void readShape() {
        ErrorWindow window = new ErrorWindow();
        ZeroShare zeros = new ZeroShare();
        window.transfer(in);
        zeros.transfer(in);
        StateWriter both = new StateWriter(null);
        window.transfer(both);
        zeros.transfer(both);
        shape = both.reread().rest();
    }

    /** The older blocks' errors, the last one's and the open one's. */
    private List<Scores> readBlocks() {
        return Stream.generate(() -> EarlierScores.errors(config.classifies(), in))
                .limit(3)
                .toList();
    }

    private void readScores(List<Scores> blocks, long learned) {
        Scores recent = new Scores(Extent.ERRORS).merge(blocks.get(1)).merge(blocks.get(2));
        recentLoss = recent.get(Sum.WEIGHT) > 0 ? recent.mean(Sum.LOSS) : 0;
        Scores all = EarlierScores.totalsOf(recent.merge(blocks.get(0)));
        all.set(Sum.EVENTS, (double) learned);
        List.of(Sum.OGD_LOSS, Sum.LAST_LABEL).forEach(sum -> all.set(sum, in.number()));
        List.of(Sum.INTERVALS, Sum.COVERED, Sum.DRIFTS).forEach(sum -> all.set(sum, (double) in.count()));
        long lastDrift = in.count();
        List.of(Sum.COMPARATOR, Sum.RISK_SHARES).forEach(sum -> all.set(sum, (double) in.count()));
        List.of(Sum.RISK, Sum.SQUARED_RISK).forEach(sum -> all.set(sum, in.number()));
        Scores warm = EarlierScores.readSkills(in, all);
        out.count(SCORES);
        List.of(all, warm, blocks.get(1), blocks.get(2)).forEach(scores -> scores.transfer(out));
        out.count(lastDrift);
    }
}
