package io.otol.core.internal.legacy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.member.Custom;
import io.otol.core.internal.member.FittedDOgd;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.member.LastLabel;
import io.otol.core.internal.member.ShadowOgd;
import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.Trust;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.preprocessing.FeatureEncoder;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The pipeline that every model of format 1 has, though its bytes do not list it. Nothing here may change. */
public final class FormatOne {
    /** Of {@link #members}: the D-OGD with the middle speed. */
    public static final int LEAD = 1;

    private static final int MEMBERS = 7;
    private static final double GRADIENT_SHARE = 0.1;

    private FormatOne() {}

    public static Design pipeline(Plan plan, boolean forModel) {
        return around(learner(plan), plan, forModel);
    }

    public static Design around(Design learner, Plan plan, boolean forModel) {
        Design measured =
                new RegretMeter.Of(plan, learner, forModel ? List.of(ShadowOgd.of(plan, GRADIENT_SHARE)) : List.of());
        // The mix costs far more than the statistics, and gains from having them smooth.
        return new FeatureEncoder.Of(plan, forModel, false, new Scaler.Of(plan, !plan.automatic(), measured));
    }

    private static Design learner(Plan plan) {
        if (plan.custom() != null) {
            return new Custom.Of(plan.custom());
        }
        return plan.automatic()
                ? new LagFeatures.Of(plan.loss(), new Ensemble.Of(plan.loss(), members(plan), LEAD))
                : ChosenAlgorithm.of(plan, defaults(plan));
    }

    private static Defaults defaults(Plan plan) {
        boolean network = plan.problem().hidden() > 0;
        double step = switch (plan.stepKind()) {
            case NEWTON -> 4;
            case ADAGRAD -> 0.3;
            case NONE, GRADIENT, MIRROR -> network ? 0.2 : plan.trust() == Trust.ADJUST ? 0.05 : GRADIENT_SHARE;
        };
        return new Defaults(
                step, network ? 0.05 : 0.015, network ? 10 : 100, plan.stepKind() == Step.Kind.NEWTON ? 200 : 1, 64);
    }

    /** Those of {@code auto}: D-OGDs of three speeds, three Kalman filters, and the last label. */
    public static List<Design> members(Plan plan) {
        Loss loss = plan.loss();
        List<Design> members = new ArrayList<>();
        for (double share : new double[] {0.01, 0.1, 0.7}) {
            members.add(FittedDOgd.of(loss, share));
        }
        // A filter for a world that stands still, one whose level moves, and one whose weights move.
        if (plan.classifies()) {
            members.add(new Kalman.Of(loss, 3, 0.03, 1e-6, 1e-6, 1e-5, 64));
            members.add(new Kalman.Of(loss, 1, 1, 1e-4, 1e-4, 1, 64));
            members.add(new Kalman.Of(loss, 10, 1, 0.1, 1e-4, 3, 20));
        } else {
            members.add(new Kalman.Of(loss, 3, 0.3, 1e-7, 1e-7, 1e-6, 64));
            members.add(new Kalman.Of(loss, 1, 1, 0.01, 1e-3, 1, 64));
            members.add(new Kalman.Of(loss, 0.3, 1, 1e-3, 0.01, 0.1, 20));
        }
        // 2.2 is the margin of a probability of 0.9.
        members.add(new LastLabel(plan.classifies() ? 2.2 : 1));
        return List.copyOf(members);
    }

    static Design reader(Plan plan, boolean forModel) {
        Scaler.Of scaler = (Scaler.Of) pipeline(plan, forModel).bases().get(0);
        return new FeatureEncoder.Of(plan, forModel, false, new UnguardedScaler(scaler, in -> scalerState(plan, in)));
    }

    /** The state of the scaler and of all below it, as format 2 has it. */
    private static StateReader scalerState(Plan plan, StateReader in) {
        StateWriter out = new StateWriter(in.objects());
        statistics(in, out);
        statistics(in, out);
        out.number(in.number());
        if (learner(plan) instanceof LagFeatures.Of) {
            // The lags' state lay between the ensemble's members and their weights.
            members(plan).forEach(member -> member.read(in).write(out));
            double[] labels = in.numbers();
            double[] surprises = in.numbers();
            long season = in.count();
            EnsembleWeights.read(in).write(out);
            out.numbers(labels);
            out.numbers(surprises);
            out.count(season);
        } else {
            learner(plan).read(in).write(out);
        }
        int shadows = in.length();
        out.count(shadows);
        for (int i = 0; i < shadows; i++) {
            ShadowOgd.of(plan, GRADIENT_SHARE).read(in).write(out);
        }
        return new StateReader(out.toBytes(), in.objects());
    }

    /** A standardiser's state went slot by slot, and now goes array by array. */
    private static void statistics(StateReader in, StateWriter out) {
        long[] counts = new long[in.length()];
        double[] means = new double[counts.length];
        double[] inverses = new double[counts.length];
        double[] pending = new double[counts.length];
        for (int i = 0; i < counts.length; i++) {
            // 0 is a slot that passes through, and 1 a slot that has seen nothing.
            counts[i] = in.count();
            long streak = counts[i] > 1 ? in.count() - 1 : counts[i] == 0 ? 0 : -1;
            means[i] = counts[i] > 1 ? in.number() : 0;
            double last = counts[i] > 1 ? in.number() : counts[i] == 0 ? 1 : Double.NaN;
            inverses[i] = streak < 0 ? 0 : last;
            pending[i] = streak < 0 ? last : (double) streak;
        }
        out.numbers(means);
        out.numbers(inverses, 0, inverses.length);
        for (int i = 0; i < counts.length; i++) {
            out.count(1);
            out.count(counts[i]);
            out.flag(true);
            out.number(pending[i]);
        }
    }

    /** Reads a forecast's notes: nothing, or the scores of the members and then the earlier labels that they saw. */
    static Notes notes(StateReader in) {
        double[] memo = in.numbers();
        if (memo.length < MEMBERS) {
            return Notes.NONE;
        }
        Notes ofEnsemble = Notes.of(Arrays.copyOf(memo, MEMBERS));
        Notes ofLags = Notes.of(Arrays.copyOfRange(memo, MEMBERS, memo.length), ofEnsemble);
        // The three stages of around() note nothing.
        double[] none = Notes.NONE.own();
        return Notes.of(none, Notes.of(none, Notes.of(none, ofLags)));
    }
}
