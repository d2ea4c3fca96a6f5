package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.NonNegativeClip;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.pipeline.Graft;
import io.otol.core.internal.stage.Stage;
import java.util.Arrays;

/** Converts the {@code auto} of format 1: the labels as they came, over three D-OGDs, three plain Kalman filters and the last label. */
final class FirstAuto {
    private static final int DOGDS = 3;
    private static final int[] BLOCKS = {PlainKalman.WIDE, PlainKalman.WIDE, PlainKalman.NARROW};

    /** The usual share that a member of today's ensemble starts with. */
    private static final double FRESH = 0.3;

    /** In events: that of the seasons' errors, which were means and are now fading sums. */
    private static final double MEMORY = 2000;

    /** That of a corrector's first weights, in the labels' variances: the shift was learned over the model's whole life. */
    private static final double SETTLED = 1e-3;

    private final long layout;
    private final long rounds;

    // What the stages that it lacked take over from those that were read last.
    private boolean hasNegativeLabel;
    private double spread;
    private double shift;

    FirstAuto(long layout, long rounds) {
        this.layout = layout;
        this.rounds = rounds;
    }

    /** @param learnsMean whether the ensemble now learns the mean, where it learned another loss */
    Stage lags(LagFeatures.Of today, boolean learnsMean, StateReader in) {
        Ensemble.Of ensemble = (Ensemble.Of) today.base();
        StateWriter members = new StateWriter(null);
        // The slowest D-OGD is dropped.
        ensemble.bases().get(0).read(in);
        for (int member = 0; member < DOGDS - 1; member++) {
            ensemble.bases().get(member).read(in).transfer(members);
        }
        for (int filter = 0; filter < BLOCKS.length; filter++) {
            PlainKalman plain = PlainKalman.read(BLOCKS[filter], in);
            plain.as((Kalman.Of) ensemble.bases().get(DOGDS - 1 + filter)).transfer(members);
            spread = filter == 0 ? plain.spread() : spread;
            shift = filter == 0 ? plain.shift() : shift;
        }
        StateWriter history = new StateWriter(null);
        if (layout == 1) {
            history(in, history);
        }
        double[] regrets = in.numbers();
        double[] squares = in.numbers();
        double usualSlope = in.number();
        if (layout > 1) {
            history(in, history);
        }
        if (learnsMean) {
            // Only the filters had learned the mean.
            Arrays.fill(regrets, 0, DOGDS, 0);
            usualSlope = 2 * spread;
        }

        StateWriter out = new StateWriter(null);
        ensemble.bases().forEach(member -> out.number(FRESH));
        out.number(usualSlope);
        out.append(members.reread().rest());
        out.numbers(Arrays.copyOfRange(regrets, 1, regrets.length));
        out.numbers(Arrays.copyOfRange(squares, 1, squares.length));
        out.number(usualSlope);
        out.append(history.reread().rest());
        return today.read(out.reread());
    }

    private void history(StateReader in, StateWriter out) {
        double[] labels = in.numbers();
        double[] means = in.numbers();
        int season = in.size();
        if (means.length != labels.length || (season > 0 && season >= labels.length)) {
            throw StateStream.damaged("a season is longer than its history");
        }
        hasNegativeLabel = Arrays.stream(labels).anyMatch(label -> label < 0);
        float[] changes = new float[Math.max(0, labels.length - 1)];
        float[] surprises = new float[changes.length];
        for (int back = 0; back < changes.length; back++) {
            changes[back] = (float) (labels[back] - labels[back + 1]);
            surprises[back] =
                    (float) (means[back + 1] * MEMORY * (1 - Math.exp(-Math.max(0, rounds - back - 2) / MEMORY)));
        }
        out.number(labels.length > 0 ? labels[0] : Double.NaN);
        out.number(labels.length > 1 ? labels[1] : Double.NaN);
        out.floats(changes, changes.length);
        out.floats(surprises, 0, surprises.length);
        out.count(season);
        out.number(season == 0 ? 0 : labels[season - 1]);
        out.flag(false);
    }

    /** The filters' shift becomes the correctors' intercept, which follows the mean among their inputs. */
    Stage adapter(LossAdapter.Of today, Stage mean) {
        StateWriter out = new StateWriter(null);
        mean.transfer(out);
        PlainKalman shifting = new PlainKalman(
                new double[] {0, shift}, new double[] {SETTLED, 0, SETTLED}, new double[0], spread, 0, 0);
        today.bases().stream()
                .skip(1)
                .forEachOrdered(corrector -> shifting.as((Kalman.Of) corrector).transfer(out));
        new EnsembleWeights(today.bases().size()).transfer(out);
        out.numbers(new double[] {spread, 0, 0, 0}, 0, 4);
        return today.read(out.reread());
    }

    Stage clip(NonNegativeClip.Of today, Stage base) {
        StateWriter out = new StateWriter(null);
        out.flag(!hasNegativeLabel);
        return new NonNegativeClip.Of(today.loss(), Graft.given(base)).read(out.reread());
    }
}
