package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.engine.Engine;
import io.otol.core.internal.rule.ExpertPath;
import io.otol.core.internal.score.Errors;
import io.otol.core.part.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How well one model has done so far. Means are weighted by importance; a figure that does not apply is NaN. */
public final class Metrics {
    private final Task task;
    private final long t;
    private final Errors overall;
    private final Errors recent;
    private final Scorecard.Totals totals;
    private final double dRegret;
    private final String regretKind;
    private final double regretBound;
    private final @Nullable String brokenAssumption;
    private final ExpertPath path = new ExpertPath();

    Metrics(Task task, Engine engine, Errors overall, Errors recent, Scorecard.Totals totals) {
        this.task = task;
        this.overall = overall;
        this.recent = recent;
        this.totals = totals;
        t = engine.rounds();
        dRegret = engine.regret();
        regretKind = engine.regretKind();
        regretBound = engine.regretBound();
        brokenAssumption = engine.brokenAssumption();
        path.add(engine.rule().path());
    }

    private Metrics(StateReader in) {
        task = in.flag() ? Task.CLASSIFICATION : Task.REGRESSION;
        t = in.count();
        overall = new Errors();
        overall.read(in);
        recent = new Errors();
        recent.read(in);
        totals = new Scorecard.Totals(in.number(), in.number(), in.number(), DcRisk.read(in), in.count(), in.count());
        dRegret = in.number();
        regretKind = in.text();
        regretBound = in.number();
        brokenAssumption = in.flag() ? in.text() : null;
        path.read(in);
        in.finish();
    }

    public static Metrics fromBytes(byte[] bytes) {
        return new Metrics(new StateReader(bytes, null));
    }

    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        out.flag(task == Task.CLASSIFICATION);
        out.count(t);
        overall.write(out);
        recent.write(out);
        out.number(totals.ogdLoss());
        out.number(totals.lastLabelLoss());
        out.number(totals.coverage());
        totals.risk().write(out);
        out.count(totals.drifts());
        out.count(totals.lastDrift());
        out.number(dRegret);
        out.text(regretKind);
        out.number(regretBound);
        out.flag(brokenAssumption != null);
        if (brokenAssumption != null) {
            out.text(brokenAssumption);
        }
        path.write(out);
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

    public double avgLoss() {
        return overall.meanLoss();
    }

    /** Over the last 100 to 199 events, like every recent figure. */
    public double recentLoss() {
        return recent.meanLoss();
    }

    /** The mean loss of a plain OGD on the same events. */
    public double ogdLoss() {
        return overall.mean(totals.ogdLoss());
    }

    /** The mean loss of repeating the previous label. */
    public double lastLabelLoss() {
        return overall.mean(totals.lastLabelLoss());
    }

    public double mae() {
        return only(Task.REGRESSION, overall.meanFirst());
    }

    public double recentMae() {
        return only(Task.REGRESSION, recent.meanFirst());
    }

    public double rmse() {
        return only(Task.REGRESSION, Math.sqrt(overall.meanSecond()));
    }

    public double recentRmse() {
        return only(Task.REGRESSION, Math.sqrt(recent.meanSecond()));
    }

    /** The share of intervals that held their label. */
    public double coverage() {
        return totals.coverage();
    }

    public double logLoss() {
        return only(Task.CLASSIFICATION, overall.meanFirst());
    }

    public double recentLogLoss() {
        return only(Task.CLASSIFICATION, recent.meanFirst());
    }

    public double accuracy() {
        return only(Task.CLASSIFICATION, overall.meanSecond());
    }

    public double recentAccuracy() {
        return only(Task.CLASSIFICATION, recent.meanSecond());
    }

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

    public DcRisk dcRisk() {
        return totals.risk();
    }

    public double pathLength() {
        return path.length();
    }

    public double squaredPathLength() {
        return path.squaredLength();
    }

    public long reflections() {
        return path.reflections();
    }

    /** How often drift was flagged. */
    public long drifts() {
        return totals.drifts();
    }

    /** The {@link #t()} at which drift was last flagged; 0 if never. */
    public long lastDrift() {
        return totals.lastDrift();
    }

    private double only(Task wanted, double value) {
        return task == wanted ? value : Double.NaN;
    }
}
