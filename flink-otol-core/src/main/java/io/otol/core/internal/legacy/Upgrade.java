package io.otol.core.internal.legacy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.pipeline.Pipelines;
import io.otol.core.internal.pipeline.StageTable;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.score.Errors;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Turns what an earlier format stored into today's bytes, before anything else reads it. Each method gives back a reader
 * of today's format as it is.
 */
public final class Upgrade {
    private Upgrade() {}

    public static StateReader learner(StateReader in, Pipelines pipelines) {
        return upgraded(in, out -> stages(in, pipelines, false, out));
    }

    public static StateReader model(StateReader in, Pipelines pipelines) {
        return upgraded(in, out -> {
            stages(in, pipelines, true, out);
            Scorecard.toMonitors(in, pipelines.plan(), out);
            if (in.version() == 1) {
                // It has no lookahead.
                out.flag(false);
            }
        });
    }

    private static void stages(StateReader in, Pipelines pipelines, boolean forModel, StateWriter out) {
        Plan plan = pipelines.plan();
        StageTable table = pipelines.table();
        out.bits(pipelines.checkStructure(in));
        byte[] listing = in.version() == 1 ? table.encode(FormatOne.pipeline(plan, forModel)) : in.bytes();
        out.bytes(listing);
        out.count(in.count());
        out.number(in.number());
        if (in.version() == 2) {
            table = table.reading(Scaler.Of.class, stored -> new UnguardedScaler(Scaler.Of.from(stored), same -> same));
        }
        (in.version() == 1 ? FormatOne.reader(plan, forModel) : table.decode(listing, plan))
                .read(in)
                .write(out);
    }

    public static StateReader forecast(StateReader in) {
        return in.version() > 1
                ? in
                : upgraded(in, out -> {
                    // The round, the two scores, the last label and the radius.
                    out.count(in.count());
                    copyNumbers(4, in, out);
                    // It is not widened, may be negative, and has no naive rules.
                    out.number(1);
                    out.flag(false);
                    FormatOne.notes(in).write(out);
                    out.numbers(new double[0]);
                });
    }

    public static StateReader metrics(StateReader in) {
        return in.version() > 2
                ? in
                : upgraded(in, out -> {
                    boolean classifies = in.flag();
                    out.flag(classifies);
                    out.count(in.count());
                    Errors all = Errors.read(in);
                    all.write(out);
                    Errors.read(in).write(out);
                    double ogdLoss = in.number();
                    out.number(ogdLoss);
                    // The last label's loss and the coverage; D-C-Risk; the drifts; D-Regret and its bound.
                    copyNumbers(2, in, out);
                    out.count(in.count());
                    copyNumbers(2, in, out);
                    out.count(in.count());
                    out.count(in.count());
                    out.number(in.number());
                    out.text(in.text());
                    out.number(in.number());
                    boolean hasBrokenAssumption = in.flag();
                    out.flag(hasBrokenAssumption);
                    if (hasBrokenAssumption) {
                        out.text(in.text());
                    }
                    ExpertPath path = new ExpertPath();
                    path.read(in);
                    path.write(out);
                    new ColdSkill(all, classifies, ogdLoss, Double.NaN).upgrade(in, out);
                });
    }

    public static Map<String, ? extends Number> namedSums(Map<String, ? extends Number> sums, boolean againstBaseline) {
        return sums.keySet().stream().anyMatch(name -> name.startsWith("warmSkill"))
                ? sums
                : ColdSkill.upgrade(sums, againstBaseline);
    }

    /** What the start leaves unread has not changed. */
    private static StateReader upgraded(StateReader in, Consumer<StateWriter> start) {
        if (in.version() == StateWriter.VERSION) {
            return in;
        }
        StateWriter out = new StateWriter(in.objects());
        start.accept(out);
        out.append(in.rest());
        return new StateReader(out.toBytes(), in.objects());
    }

    static void copyNumbers(int count, StateReader in, StateWriter out) {
        for (int i = 0; i < count; i++) {
            out.number(in.number());
        }
    }
}
