package io.otol.core.internal.wrapper;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Extras;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.tree.Booster;
import io.otol.core.internal.tree.Boosting;
import io.otol.core.internal.tree.Changes;
import io.otol.core.internal.tree.Grower;
import io.otol.core.internal.tree.Row;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Corrects its base's score with boosted trees, as far as ML-Poly finds that they help. Their columns are that score, the
 * earlier labels, and the features as the user gave them: those do not shift as the scaling does.
 */
public final class Trees implements Stage {
    private static final int PLAIN = 0;
    private static final int CORRECTED = 1;

    /** Below this share of the mix, the trees rest. */
    private static final double USEFUL = 0.1;

    // Where each kind of column starts. The score is the first.
    private static final int LAGS = 1;
    private static final int CLOCK = LAGS + LabelHistory.INPUTS;
    private static final int FORECASTS = CLOCK + 3;
    private static final int CHANGES = FORECASTS + 25;
    private static final int FEATURES = CHANGES + Changes.SIZE;

    private final Of design;
    private final Stage base;
    private final Booster booster;
    private final Changes changes;
    private final Mixer mixer;

    /** That of the latest event. */
    private double scale;

    /**
     * The design.
     *
     * @param dropped whether it reads its trees only to pass over them, and gives its base in its place
     */
    public record Of(Loss loss, Boosting constants, Design base, boolean dropped) implements Design {
        /** Reads what {@link #writeConstants} wrote. */
        public static Of from(StoredDesign stored) {
            return new Of(stored.plan().loss(), Boosting.read(stored.constants()), stored.base(), false);
        }

        /** The same, to read a model without its trees. */
        public static Of droppedFrom(StoredDesign stored) {
            Of kept = from(stored);
            return new Of(kept.loss, kept.constants, kept.base, true);
        }

        @Override
        public void writeConstants(StateWriter out) {
            constants.write(out);
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new Trees(this, base.create(), new Booster(constants, loss), new Changes(), new Mixer(2), 0);
        }

        @Override
        public Stage read(StateReader in) {
            Trees trees = new Trees(
                    this,
                    base.read(in),
                    Booster.read(constants, loss, in),
                    Changes.read(in),
                    Mixer.read(in),
                    in.number());
            return dropped ? trees.base : trees;
        }

        @Override
        public Memo newMemo() {
            return new Corrected(this);
        }
    }

    private static final class Corrected extends Memo {
        private final Row row = new Row();
        private final Grower grower;
        private final History.@Nullable Lagged lagged;
        private final Seasons.@Nullable Expected seasons;

        /** The score without and with the trees, when the event was first predicted. */
        private final double[] judged = new double[2];

        private final double[] changes = new double[Changes.SIZE];

        /** In the label's own units. */
        private double correction;

        Corrected(Of design) {
            super(design);
            grower = new Grower(design.constants);
            lagged = find(History.Lagged.class);
            seasons = find(Seasons.Expected.class);
        }

        @Override
        public Notes notes() {
            int known = changes.length;
            while (known > 0 && Double.isNaN(changes[known - 1])) {
                known--;
            }
            double[] own = Arrays.copyOf(judged, judged.length + known);
            System.arraycopy(changes, 0, own, judged.length, known);
            return notesWith(own);
        }
    }

    private Trees(Of design, Stage base, Booster booster, Changes changes, Mixer mixer, double scale) {
        this.design = design;
        this.base = base;
        this.booster = booster;
        this.changes = changes;
        this.mixer = mixer;
        this.scale = scale;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Corrected memo = (Corrected) blank;
        double below = base.predict(input, earlier.base(0), memo.base(0)).score();
        fill(memo, input, input.unscale(below));
        double[] noted = earlier.own();
        boolean late = noted.length >= memo.judged.length;
        changes.measure(memo.row, FEATURES, memo.changes);
        for (int i = 0, at = memo.judged.length; i < Changes.SIZE; i++, at++) {
            memo.row.number(CHANGES + i, !late ? memo.changes[i] : at < noted.length ? noted[at] : Double.NaN);
        }
        memo.correction = booster.correction(memo.row);
        if (late) {
            System.arraycopy(noted, 0, memo.judged, 0, memo.judged.length);
        } else {
            memo.judged[PLAIN] = below;
            memo.judged[CORRECTED] = input.scale() > 0 ? below + memo.correction / input.scale() : below;
        }
        return memo.of(input, mixer.mix(memo.judged));
    }

    private void fill(Corrected memo, Input input, double score) {
        Row row = memo.row;
        row.clear();
        row.number(0, score);
        double origin = design.loss.task() == Task.CLASSIFICATION ? 0 : score;
        for (int lag = 0; memo.lagged != null && lag < LabelHistory.INPUTS; lag++) {
            row.number(LAGS + lag, memo.lagged.earlier(lag) - origin);
        }
        Moment moment = input.moment();
        if (memo.seasons != null && moment != null) {
            row.number(CLOCK, (double) Math.floorMod(moment.local(), Cadence.DAY));
            row.category(CLOCK + 1, 1 + (int) (Cadence.sinceMonday(moment.local()) / Cadence.DAY));
            row.number(CLOCK + 2, Cadence.date(moment.local()).getDayOfYear());
            for (int i = Math.min(CHANGES - FORECASTS, memo.seasons.forecastCount()) - 1; i >= 0; i--) {
                row.number(
                        FORECASTS + i,
                        memo.seasons.forecast(i)
                                - (design.loss.task() == Task.CLASSIFICATION ? 0 : design.loss.toPrediction(score)));
            }
        }
        double[] values = input.encoded();
        FeatureIndex index = input.index();
        for (int slot = 0; slot < values.length; slot++) {
            int column = FEATURES + (index == null ? slot : index.columnOf(slot));
            int code = index == null ? 0 : index.codeOf(slot);
            if (code == 0) {
                row.number(column, values[slot]);
            } else if (code == 1 || values[slot] > 0.5) {
                // A field's first slot comes before its others, and stands in if none of them is set.
                row.category(column, values[slot] > 0.5 ? code : 0);
            }
        }
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        Corrected corrected = (Corrected) memo;
        Input input = memo.input();
        mixer.learnInOwnUnits(corrected.judged, memo.score(), design.loss, input, label);
        scale = input.scale();
        if (scale > 0 && label.importance() > 0) {
            booster.add(
                    corrected.row,
                    input.unscale(memo.base(0).score()),
                    corrected.correction,
                    input.unscale(label.value()),
                    label.importance());
            changes.add(corrected.row, FEATURES);
            booster.work(corrected.grower, input.stream(), mixer.share(CORRECTED) > USEFUL);
        }
        return true;
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        booster.write(out);
        changes.write(out);
        mixer.write(out);
        out.number(scale);
    }

    @Override
    public Stage widened(Shape shape) {
        return new Trees(design, base.widened(shape), booster, changes, mixer, scale);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        double[] effects = booster.effects();
        if (scale == 0) {
            return below;
        }
        Vectors.scale(mixer.share(CORRECTED) / scale, effects);
        Map<String, Double> drivers = new HashMap<>();
        drivers.put(Extras.TREES, effects[0]);
        drivers.put(Extras.EARLIER_LABELS, Arrays.stream(effects, LAGS, CLOCK).sum());
        drivers.put(Extras.SEASONS, Arrays.stream(effects, CLOCK, CHANGES).sum());
        for (int i = 0; i < Changes.SIZE; i++) {
            effects[FEATURES + i / 2] += effects[CHANGES + i];
        }
        return below.with(
                below.extras().plusDrivers(drivers).withColumns(Arrays.copyOfRange(effects, FEATURES, effects.length)));
    }

    @Override
    public Stage lead() {
        return base.lead();
    }
}
