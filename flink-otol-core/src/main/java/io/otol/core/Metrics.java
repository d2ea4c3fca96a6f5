package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.legacy.Upgrade;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.score.Errors;
import io.otol.core.part.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How well one model has done so far. Means are weighted by importance; a figure that does not apply is NaN. */
public final class Metrics {
    private final Task task;
    private final long t;
    private final Scorer overall = new Scorer();
    private final Scorer recent = new Scorer();
    private final double coverage;
    private final DcRisk risk;
    private final long lastDrift;
    private final double dRegret;
    private final String regretKind;
    private final double regretBound;
    private final @Nullable String brokenAssumption;
    private final ExpertPath path = new ExpertPath();
    private final ForecastSkill forecast = new ForecastSkill();

    Metrics(Task task, KeyPipeline stages, Scorer scorer, Errors overallErrors, Errors recentErrors, long lastDrift) {
        this.task = task;
        overall.merge(scorer);
        overall.setErrors(task, overallErrors);
        recent.setErrors(task, recentErrors);
        coverage = scorer.coverage();
        risk = scorer.dcRisk();
        this.lastDrift = lastDrift;
        t = stages.rounds();
        dRegret = stages.regret();
        regretKind = stages.regretKind();
        regretBound = stages.regretBound();
        brokenAssumption = stages.brokenAssumption();
        path.add(stages.path());
    }

    private Metrics(StateReader in) {
        task = in.flag() ? Task.CLASSIFICATION : Task.REGRESSION;
        t = in.count();
        overall.setErrors(task, Errors.read(in));
        recent.setErrors(task, Errors.read(in));
        overall.set(Scorer.Sum.OGD_LOSS, in.number());
        overall.set(Scorer.Sum.LAST_LABEL_LOSS, in.number());
        coverage = in.number();
        risk = DcRisk.read(in);
        overall.set(Scorer.Sum.DRIFTS, (double) in.count());
        lastDrift = in.count();
        dRegret = in.number();
        regretKind = in.text();
        regretBound = in.number();
        brokenAssumption = in.flag() ? in.text() : null;
        path.read(in);
        overall.readSkills(in);
        if (!in.isAtEnd()) {
            forecast.read(in);
        }
        in.finish();
    }

    /** Reads what {@link #toBytes} wrote, in this release or an earlier one. */
    public static Metrics fromBytes(byte[] bytes) {
        return new Metrics(Upgrade.metrics(new StateReader(bytes, null)));
    }

    /** All the figures, to be stored or sent. */
    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        out.flag(task == Task.CLASSIFICATION);
        out.count(t);
        overall.errors(task).write(out);
        recent.errors(task).write(out);
        out.number(overall.sum(Scorer.Sum.OGD_LOSS));
        out.number(overall.sum(Scorer.Sum.LAST_LABEL_LOSS));
        out.number(coverage);
        risk.write(out);
        out.count(overall.count(Scorer.Sum.DRIFTS));
        out.count(lastDrift);
        out.number(dRegret);
        out.text(regretKind);
        out.number(regretBound);
        out.flag(brokenAssumption != null);
        if (brokenAssumption != null) {
            out.text(brokenAssumption);
        }
        path.write(out);
        overall.writeSkills(out);
        if (!forecast.isEmpty()) {
            forecast.write(out);
        }
        return out.toBytes();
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
        return mean(overall, Scorer.Sum.LOSS);
    }

    /** Over the last 100 to 199 events, like every recent figure. */
    public double recentLoss() {
        return mean(recent, Scorer.Sum.LOSS);
    }

    /** The mean loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return mean(overall, Scorer.Sum.OGD_LOSS);
    }

    /** The mean loss of repeating the previous label. */
    public double lastLabelLoss() {
        return mean(overall, Scorer.Sum.LAST_LABEL_LOSS);
    }

    /** The mean absolute error, for regression. */
    public double mae() {
        return only(Task.REGRESSION, mean(overall, Scorer.Sum.ABSOLUTE_ERROR));
    }

    /** {@link #mae()} over the recent events. */
    public double recentMae() {
        return only(Task.REGRESSION, mean(recent, Scorer.Sum.ABSOLUTE_ERROR));
    }

    /** The root of the mean squared error, for regression. */
    public double rmse() {
        return only(Task.REGRESSION, Math.sqrt(mean(overall, Scorer.Sum.SQUARED_ERROR)));
    }

    /** {@link #rmse()} over the recent events. */
    public double recentRmse() {
        return only(Task.REGRESSION, Math.sqrt(mean(recent, Scorer.Sum.SQUARED_ERROR)));
    }

    /** The share of intervals that held their label. */
    public double coverage() {
        return coverage;
    }

    /** The mean logistic loss of the margins, for classification. */
    public double logLoss() {
        return only(Task.CLASSIFICATION, mean(overall, Scorer.Sum.LOG_LOSS));
    }

    /** {@link #logLoss()} over the recent events. */
    public double recentLogLoss() {
        return only(Task.CLASSIFICATION, mean(recent, Scorer.Sum.LOG_LOSS));
    }

    /** The share of classes that were right. */
    public double accuracy() {
        return only(Task.CLASSIFICATION, mean(overall, Scorer.Sum.CORRECT));
    }

    /** {@link #accuracy()} over the recent events. */
    public double recentAccuracy() {
        return only(Task.CLASSIFICATION, mean(recent, Scorer.Sum.CORRECT));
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
        return overall.count(Scorer.Sum.DRIFTS);
    }

    /** The {@link #t()} at which drift was last flagged; 0 if never. */
    public long lastDrift() {
        return lastDrift;
    }

    private static double mean(Scorer scorer, Scorer.Sum sum) {
        return scorer.sum(Scorer.Sum.WEIGHT) > 0 ? scorer.mean(sum) : 0;
    }

    private double only(Task wanted, double value) {
        return task == wanted ? value : Double.NaN;
    }

    /** The best naive rule and its loss; R², or precision, recall and AUC. */
    public Skill skill() {
        return overall.skill();
    }

    /** The figures of the predictions that the key made once it had a label. Judge a model by these: before that it guesses blindly. */
    public Skill warm() {
        return overall.warm();
    }

    /** How its own forecasts have done. It is empty unless the spec says {@link LearnerSpec.Builder#forecast how far} to forecast. */
    public ForecastSkill forecast() {
        return forecast;
    }

    /** The mean loss of the examples' baseline, on the events that had one. */
    public double baselineLoss() {
        return overall.skill().baselineLoss();
    }
}
