package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.global.Advice;
import io.otol.core.internal.global.GroupModel;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Sum;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.pipeline.Pipelines;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.ObjectCodec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Each method takes bytes of any layout, and gives a reader of today's. */
public final class Migration {
    /** In a forecast of layout 4 it stands where a quantile's level would, and a global model's advice follows. */
    private static final String ADVICE = "";

    private Migration() {}

    public static StateReader learner(byte[] bytes, @Nullable ObjectCodec objects, Pipelines pipelines) {
        StateReader in = new StateReader(bytes, objects);
        return converted(in, out -> {
            stages(in, pipelines, false, 0, out);
            in.finish();
        });
    }

    public static StateReader model(byte[] bytes, @Nullable ObjectCodec objects, Pipelines pipelines) {
        StateReader in = new StateReader(bytes, objects);
        return converted(in, out -> {
            StateWriter stages = new StateWriter(objects);
            boolean lacksSafetyNet = stages(in, pipelines, true, 0, stages);
            EarlierMonitors monitors = new EarlierMonitors(pipelines.config(), in);
            if (lacksSafetyNet) {
                // It needs the model's loss, which lies after the stages.
                stages(new StateReader(bytes, objects), pipelines, true, monitors.recentLoss(), out);
            } else {
                out.append(stages.reread().rest());
            }
            out.append(monitors.bytes());
        });
    }

    /** Returns whether the stages lacked a safety net. */
    private static boolean stages(
            StateReader in, Pipelines pipelines, boolean forModel, double recentLoss, StateWriter out) {
        out.bits(pipelines.checkStructure(in));
        Listing listing = in.layout() == 1 ? null : Listing.read(in.bytes(new byte[0]));
        long rounds = in.count();
        EarlierStages stages = new EarlierStages(pipelines.config(), in.layout(), listing, rounds, recentLoss);
        out.count(stages.optional(forModel).code());
        out.count(rounds);
        out.number(in.number());
        stages.read(forModel, in).transfer(out);
        return stages.lacksSafetyNet();
    }

    /** Notes find their stage by its position, so they are dropped where the stages may have changed: under {@code auto}. */
    public static StateReader forecast(byte[] bytes, Config config) {
        StateReader in = new StateReader(bytes, null);
        return converted(in, out -> {
            out.count(in.count());
            double[] figures = new double[4];
            in.numbers(figures, 0, figures.length);
            out.numbers(figures, 0, figures.length);
            boolean isFirst = in.layout() == 1;
            out.number(isFirst ? 1 : in.number());
            out.flag(!isFirst && in.flag());
            Notes notes = isFirst ? Notes.NONE : Notes.NONE.transfer(in);
            out.count(0);
            (config.automatic() ? Notes.NONE : notes).transfer(out);
            if (config.multiclass()) {
                ClassProbabilities.NONE.transfer(in).transfer(out);
            }
            // In place of the naive rules' guesses, layout 1 has its notes.
            double[] guesses = in.numbers();
            out.numbers(isFirst ? new double[0] : guesses);
            adviceAndQuantiles(in, config.loss().toPrediction(figures[0]), figures[3], out);
        });
    }

    private static void adviceAndQuantiles(StateReader in, double prediction, double radius, StateWriter out) {
        Map<String, Double> quantiles = new LinkedHashMap<>();
        Advice advice = null;
        while (!in.isAtEnd()) {
            String level = in.text("");
            if (level.equals(ADVICE)) {
                advice = Advice.NONE.transfer(in);
            } else {
                quantiles.put(level, in.number());
            }
        }
        out.flag(advice != null);
        if (advice != null) {
            advice.transfer(out);
        }
        out.each(quantiles, "", out::text, () -> 0.0, out::number);
        if (!quantiles.isEmpty()) {
            out.number(prediction - radius);
            out.number(prediction + radius);
        }
    }

    /** Fills a blank global model. Up to layout 4 it had no lessons that wait, and its trust at one age knew nothing of the others. */
    public static void global(byte[] bytes, GroupModel blank) {
        StateReader in = new StateReader(bytes, null);
        converted(in, out -> {
                    out.append(in.rest());
                    out.count(0);
                })
                .finish(blank::transfer);
        if (in.layout() < StateStream.LAYOUT) {
            blank.expert.keepShares();
        }
    }

    public static StateReader metrics(byte[] bytes) {
        StateReader in = new StateReader(bytes, null);
        return converted(in, out -> {
            boolean classifies = in.flag();
            long t = in.count();
            Scores all = EarlierScores.totalsOf(EarlierScores.errors(classifies, in));
            Scores recent = EarlierScores.errors(classifies, in);
            all.set(Sum.EVENTS, (double) t);
            all.set(Sum.OGD_LOSS, in.number());
            all.set(Sum.LAST_LABEL, in.number());
            StateWriter figures = new StateWriter(null);
            // The coverage and D-C-Risk.
            figures.number(in.number());
            figures.count(in.count());
            figures.number(in.number());
            figures.number(in.number());
            all.set(Sum.DRIFTS, (double) in.count());
            // The last drift, D-Regret with its kind and its bound, and any assumption that has broken.
            figures.count(in.count());
            figures.number(in.number());
            figures.text(in.text(""));
            figures.number(in.number());
            figures.optionalText(in.optionalText(null));
            ExpertPath path = new ExpertPath();
            path.transfer(in);
            path.transfer(figures);
            Scores warm = EarlierScores.readSkills(in, all);
            out.flag(classifies);
            out.count(t);
            List.of(all, warm, recent).forEach(scores -> scores.transfer(out));
            out.append(figures.reread().rest());
            // An empty backtest was left out.
            EarlierMonitors.copyBacktestScores(in.isAtEnd() ? 0 : in.size(), in, out);
        });
    }

    public static StateReader backtests(byte[] bytes) {
        StateReader in = new StateReader(bytes, null);
        return converted(in, out -> EarlierMonitors.copyBacktestScores(in.size(), in, out));
    }

    private static StateReader converted(StateReader in, Consumer<StateWriter> conversion) {
        if (in.layout() == StateStream.LAYOUT) {
            return in;
        }
        StateWriter out = new StateWriter(in.objects);
        conversion.accept(out);
        return out.reread();
    }
}
