package io.otol.core.internal.season;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.HolidayDay;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Holidays;
import io.otol.core.part.Loss;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies a prediction by what its holiday, or its day near one, has done to the labels before. Its base learns the label
 * without that, so a holiday drags neither the level nor the weekday. It works in the label's own units, for steps of a day
 * or less and labels that are not negative.
 */
public final class HolidayFactors extends Wrapper {
    /** The name under which all holidays are pooled, for one that comes for the first time. */
    private static final String ANY = "";

    /** A factor is drawn towards the pooled one, and that towards 1, as if by so many days. Days near a holiday differ less. */
    private static final double PRIOR_ON_HOLIDAY = 0.25;

    private static final double PRIOR_NEARBY = 2;

    /** In days of one kind: a holiday's factor follows its last few years. */
    private static final double MEMORY = 5;

    /** Below this factor, a label says too little of what it would have been. */
    private static final double LEAST_TELLING = 0.4;

    /** One day moves a factor as if its ratio were at most this. */
    private static final double LARGEST_RATIO = 10;

    /** A calendar with a new name for each day must not grow the state without end. */
    private static final int MOST_KINDS = 512;

    private final Of design;
    private final Map<HolidayDay, Tally> tallies = new LinkedHashMap<>();

    /** Faded sums of the days, their labels and the base's predictions. */
    private record Tally(double days, double labels, double predictions) {
        static final Tally NONE = new Tally(0, 0, 0);

        Tally plus(double share, double label, double prediction, double memory) {
            double kept = 1 - share / memory;
            return new Tally(
                    kept * days + share, kept * labels + share * label, kept * predictions + share * prediction);
        }

        double factor(double prior, double priorDays) {
            return predictions > 0 ? prior + days / (days + priorDays) * (labels / predictions - prior) : prior;
        }
    }

    /** Without a calendar it is idle, and keeps what it has learned. */
    public record Of(Loss loss, @Nullable Holidays holidays, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new HolidayFactors(this);
        }

        @Override
        public Memo newMemo() {
            return new FactorMemo(this);
        }
    }

    private static final class FactorMemo extends Memo {
        private final Label label = new Label();
        private @Nullable HolidayDay day;
        private double factor;

        private FactorMemo(Design design) {
            super(design);
        }
    }

    private HolidayFactors(Of design) {
        super(design.base.create());
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        FactorMemo memo = (FactorMemo) blank;
        double score = base.predict(input, earlier.base(0), memo.base(0)).score();
        Moment moment = input.moment();
        double usual = design.loss.toPrediction(score);
        HolidayDay day = design.holidays == null
                        || moment == null
                        || !(usual > 0)
                        || !moment.cadence().isKnown()
                        || moment.cadence().millis() > Cadence.DAY
                ? null
                : HolidayDay.of(design.holidays, Math.floorDiv(moment.local(), Cadence.DAY));
        memo.day = day;
        if (day == null) {
            return memo.of(input, score);
        }
        double priorDays = day.offset() == 0 ? PRIOR_ON_HOLIDAY : PRIOR_NEARBY;
        double pooled = tallies.getOrDefault(pooled(day), Tally.NONE).factor(1, priorDays);
        memo.factor = tallies.getOrDefault(day, Tally.NONE).factor(pooled, priorDays);
        return memo.of(input, design.loss.toScore(usual * memo.factor));
    }

    private static HolidayDay pooled(HolidayDay day) {
        return new HolidayDay(ANY, day.offset());
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        FactorMemo memo = (FactorMemo) predicted;
        HolidayDay day = memo.day;
        Moment moment = memo.input().moment();
        if (day == null || moment == null || label.value() < 0) {
            return base.learn(memo.base(0), label);
        }
        double usual = design.loss.toPrediction(memo.base(0).score());
        double plain = memo.factor < LEAST_TELLING ? usual : label.value() / memo.factor;
        if (!base.learn(memo.base(0), memo.label.fill(plain, label.importance(), label.isLate(), label.expert()))) {
            return false;
        }
        if (label.importance() > 0) {
            double share = (double) moment.cadence().millis() / Cadence.DAY;
            double counted = Math.min(label.value(), LARGEST_RATIO * usual);
            tallies.put(
                    pooled(day),
                    tallies.getOrDefault(pooled(day), Tally.NONE).plus(share, counted, usual, MEMORY * MEMORY));
            if (tallies.size() < MOST_KINDS || tallies.containsKey(day)) {
                tallies.put(day, tallies.getOrDefault(day, Tally.NONE).plus(share, counted, usual, MEMORY));
            }
        }
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        state.each(
                tallies,
                new HolidayDay(ANY, 0),
                day -> new HolidayDay(state.text(day.name()), (int) state.signed(day.offset())),
                () -> Tally.NONE,
                tally -> new Tally(
                        state.number(tally.days), state.number(tally.labels), state.number(tally.predictions)));
    }

    @Override
    public Explanation explain(Shape shape) {
        return base.explain(shape).leavingOut("holidays", !tallies.isEmpty());
    }
}
