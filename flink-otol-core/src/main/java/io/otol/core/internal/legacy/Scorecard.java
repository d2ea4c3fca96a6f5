package io.otol.core.internal.legacy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.ConformalBand;
import io.otol.core.internal.score.DriftDetector;
import io.otol.core.internal.score.Errors;
import io.otol.core.internal.score.NaiveForecaster;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Up to format 3 a model had one fixed row of figures, which is now four monitors. */
final class Scorecard {
    // The monitors' tags.
    private static final int NAIVE = 1;
    private static final int INTERVAL = 2;
    private static final int DRIFT = 3;
    private static final int SCORES = 4;

    /** The stored number of that comparator of D-C-Risk. */
    private static final int BASELINE = 1;

    private Scorecard() {}

    static void toMonitors(StateReader in, Plan plan, StateWriter out) {
        List<Errors> blocks = List.of(Errors.read(in), Errors.read(in), Errors.read(in));
        ConformalBand band = band(in);
        DriftDetector detector = new DriftDetector();
        detector.read(in);
        long learned = in.count();
        double lastLabel = in.number();
        if (!plan.classifies()) {
            band.write(open(INTERVAL, out));
            out.count(learned);
        }
        detector.write(open(DRIFT, out));
        scores(in, blocks, learned, plan, open(SCORES, out));
        NaiveForecaster rules = new NaiveForecaster(plan.loss());
        if (in.version() > 1) {
            rules.read(in);
        }
        open(NAIVE, out).number(lastLabel);
        rules.write(out);
        out.count(0);
    }

    private static StateWriter open(int tag, StateWriter out) {
        out.count(tag);
        out.count(1);
        return out;
    }

    private static ConformalBand band(StateReader in) {
        StateWriter out = new StateWriter(null);
        if (in.version() < 3) {
            // Format 1 has no least radius, and neither has a caution or a streak of small residuals.
            Upgrade.copyNumbers(2, in, out);
            out.number(in.version() == 1 ? Double.NaN : in.number());
            out.flag(false);
            out.count(0);
        }
        ConformalBand band = new ConformalBand();
        band.read(in.version() < 3 ? new StateReader(out.toBytes(), null) : in);
        return band;
    }

    private static void scores(StateReader in, List<Errors> blocks, long learned, Plan plan, StateWriter out) {
        blocks.forEach(block -> block.write(out));
        out.count(learned);
        double ogdLoss = in.number();
        out.number(ogdLoss);
        out.number(in.number());
        // Intervals, those that covered, drifts, the last of those; D-C-Risk's comparator and its count of shares.
        long[] counts = LongStream.generate(in::count).limit(6).toArray();
        Arrays.stream(counts).forEachOrdered(out::count);
        double risk = in.number();
        out.number(risk);
        out.number(in.number());
        boolean allHadBaseline = counts[4] == BASELINE && counts[5] == learned;
        Errors all = blocks.get(0).plus(blocks.get(1)).plus(blocks.get(2));
        new ColdSkill(all, plan.classifies(), ogdLoss, allHadBaseline ? risk : Double.NaN).upgrade(in, out);
    }
}
