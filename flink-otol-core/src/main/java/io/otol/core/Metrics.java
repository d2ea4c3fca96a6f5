package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.model.KeyModel;
import io.otol.core.internal.monitor.BacktestMonitor;
import io.otol.core.internal.monitor.ScoreMonitor;
import io.otol.core.internal.outcome.Backtests;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Extent;
import io.otol.core.internal.outcome.Scores.Sum;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.part.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How well one model has done so far. Means are weighted by importance; a figure that does not apply is NaN. */
public final class Metrics {
    private boolean classifies;
    private long t;
    private final Scores all = new Scores(Extent.ALL);
    private final Scores warm = new Scores(Extent.SKILL);
    private final Scores recent = new Scores(Extent.ERRORS);
    private double coverage;
    private DcRisk risk;
    private long lastDrift;
    private double dRegret;
    private String regretKind;
    private double regretBound;
    private @Nullable String brokenAssumption;
    private final ExpertPath path = new ExpertPath();
    private final Backtests backtest = new Backtests();

    Metrics(KeyModel model) {
        ScoreMonitor scores = model.monitors.get(ScoreMonitor.class);
        KeyPipeline stages = model.stages;
        classifies = model.config.classifies();
        all.merge(scores.all());
        warm.merge(scores.warm());
        recent.merge(scores.recent());
        coverage = all.coverage();
        risk = DcRisk.of(scores.all());
        lastDrift = scores.lastDrift();
        t = stages.rounds();
        dRegret = stages.regret();
        regretKind = RegretMeter.regretKind(model.config);
        regretBound = stages.regretBound();
        brokenAssumption = stages.brokenAssumption();
        path.add(stages.path());
        BacktestMonitor forecasts = model.monitors.find(BacktestMonitor.class);
        if (forecasts != null) {
            backtest.merge(forecasts.scores());
            if (model.horizon.plansMostSteps()) {
                backtest.notePlans();
            }
        }
    }

    private Metrics(StateReader in) {
        risk = DcRisk.of(all);
        regretKind = "";
        in.finish(this::transfer);
    }

    /** Reads what {@link #toBytes} wrote, in this release or an earlier one. */
    public static Metrics fromBytes(byte[] bytes) {
        return new Metrics(Migration.metrics(bytes));
    }

    /** All the figures, to be stored or sent. */
    public byte[] toBytes() {
        return StateWriter.bytesOf(this::transfer);
    }

    private void transfer(StateStream state) {
        classifies = state.flag(classifies);
        t = state.count(t);
        all.transfer(state);
        warm.transfer(state);
        recent.transfer(state);
        coverage = state.number(coverage);
        risk = risk.transfer(state);
        lastDrift = state.count(lastDrift);
        dRegret = state.number(dRegret);
        regretKind = state.text(regretKind);
        regretBound = state.number(regretBound);
        brokenAssumption = state.optionalText(brokenAssumption);
        path.transfer(state);
        backtest.transfer(state);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Metrics that && Arrays.equals(toBytes(), that.toBytes());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(toBytes());
    }

    @Override
    public String toString() {
        return "Metrics[t=" + t + ", avgLoss=" + avgLoss() + ", dRegret=" + dRegret + ", dcRisk=" + dcRisk().value()
                + "]";
    }

    /** How many events the model has learned. */
    public long t() {
        return t;
    }

    /** The mean loss over all events. */
    public double avgLoss() {
        return mean(all, Sum.LOSS);
    }

    /** Over the last 100 to 199 events, like every recent figure. */
    public double recentLoss() {
        return mean(recent, Sum.LOSS);
    }

    /** The mean loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return mean(all, Sum.OGD_LOSS);
    }

    /** The mean loss of repeating the previous label. */
    public double lastLabelLoss() {
        return mean(all, Sum.LAST_LABEL);
    }

    /** The mean absolute error, for regression. */
    public double mae() {
        return only(Task.REGRESSION, mean(all, Sum.ABSOLUTE_ERROR));
    }

    /** {@link #mae()} over the recent events. */
    public double recentMae() {
        return only(Task.REGRESSION, mean(recent, Sum.ABSOLUTE_ERROR));
    }

    /** The root of the mean squared error, for regression. */
    public double rmse() {
        return only(Task.REGRESSION, Math.sqrt(mean(all, Sum.SQUARED_ERROR)));
    }

    /** {@link #rmse()} over the recent events. */
    public double recentRmse() {
        return only(Task.REGRESSION, Math.sqrt(mean(recent, Sum.SQUARED_ERROR)));
    }

    /** The share of intervals that held their label. */
    public double coverage() {
        return coverage;
    }

    /** The mean logistic loss of the margins, for classification. */
    public double logLoss() {
        return only(Task.CLASSIFICATION, mean(all, Sum.LOG_LOSS));
    }

    /** {@link #logLoss()} over the recent events. */
    public double recentLogLoss() {
        return only(Task.CLASSIFICATION, mean(recent, Sum.LOG_LOSS));
    }

    /** The share of classes that were right. */
    public double accuracy() {
        return only(Task.CLASSIFICATION, mean(all, Sum.CORRECT));
    }

    /** {@link #accuracy()} over the recent events. */
    public double recentAccuracy() {
        return only(Task.CLASSIFICATION, mean(recent, Sum.CORRECT));
    }

    /** The sum, over the events, of the loss minus what {@link #regretKind()} names. */
    public double dRegret() {
        return dRegret;
    }

    /**
     * What D-Regret subtracts: {@code exact} (each event's least loss), {@code forecaster} (its best forecaster's),
     * {@code oracle} (the oracle's) or {@code upper-bound} (a floor that may be out of reach).
     */
    public String regretKind() {
        return regretKind;
    }

    /** The theorem's bound on D-Regret, while its assumptions hold. */
    public double regretBound() {
        return regretBound;
    }

    /** Why the bound no longer holds, or null. */
    public @Nullable String brokenAssumption() {
        return brokenAssumption;
    }

    /** The summed expected loss beyond a comparator's. */
    public DcRisk dcRisk() {
        return risk;
    }

    /** The distance that the experts have travelled. */
    public double pathLength() {
        return path.length();
    }

    /** The sum of the squares of the experts' moves. */
    public double squaredPathLength() {
        return path.squaredLength();
    }

    /** How often Adjust reflected the candidate. */
    public long reflections() {
        return path.reflections();
    }

    /** How often drift was flagged. */
    public long drifts() {
        return (long) all.get(Sum.DRIFTS);
    }

    /** The {@link #t()} at which drift was last flagged; 0 if never. */
    public long lastDrift() {
        return lastDrift;
    }

    private static double mean(Scores scores, Sum sum) {
        return scores.get(Sum.WEIGHT) > 0 ? scores.mean(sum) : 0;
    }

    private double only(Task wanted, double value) {
        return classifies == (wanted == Task.CLASSIFICATION) ? value : Double.NaN;
    }

    /** The best naive rule and its loss; R², or precision, recall and AUC. */
    public Skill skill() {
        return new Skill(all);
    }

    /** The figures of the predictions that the key made once it had a label. Judge a model by these: before that it guesses blindly. */
    public Skill warm() {
        return new Skill(warm);
    }

    /** How its own forecasts have done. It is empty unless the spec says {@link LearnerSpec.Builder#forecast how far} to forecast. */
    public ForecastSkill forecast() {
        return new ForecastSkill(new Backtests().merge(backtest));
    }

    /** The mean loss of the examples' baseline, on the events that had one. */
    public double baselineLoss() {
        return new Skill(all).baselineLoss();
    }
}
