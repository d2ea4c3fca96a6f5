package io.otol.core.internal.forecast;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.internal.quantile.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * Turns a step that was forecast with usual features into the one that its plan would have given. A backtest needs it where plans are known
 * only from the past rows themselves.
 *
 * @param width how many features the history had
 * @param power of the forecast, by which errors grow
 * @param takesStages whether only the stages know what the features do
 */
public record Replanning(Effects effects, List<Closures.Flag> flags, int width, double power, boolean takesStages) {
    /** For a forecast that the stages have made alone. */
    public static final Replanning OF_STAGES = new Replanning(Effects.NONE, List.of(), 0, 0, true);

    /** Half of a 90% interval, in mean absolute errors. */
    private static final double RADIUS = 2;

    /** @param stageEffect how far the features move the stages' prediction */
    public Range planned(Range usual, double[] slots, double stageEffect, LabelBounds bounds) {
        IntToDoubleFunction features = column -> column < Math.min(width, slots.length) ? slots[column] : Double.NaN;
        double before = usual.prediction();
        if (Closures.isFlagged(flags, features)) {
            return new Range(0, 0, 0, Map.of());
        }
        double after = bounds.clip(effects.apply(before, effects.of(features)) + (takesStages ? stageEffect : 0));
        if (after == before || usual.lower() == usual.upper()) {
            return usual;
        }
        double factor = before > 0 && after > 0 ? Math.pow(after / before, power) : 1;
        double doubt = RADIUS * effects.doubt(after, features);
        return new Range(
                after,
                bounds.clip(after - Math.hypot(factor * (before - usual.lower()), doubt)),
                bounds.clip(after + Math.hypot(factor * (usual.upper() - before), doubt)),
                Map.of());
    }

    /** Returns the stored one. */
    public Replanning transfer(StateStream state) {
        List<Closures.Flag> stored = new ArrayList<>(flags);
        state.each(
                stored,
                () -> new Closures.Flag(0, 0),
                flag -> new Closures.Flag(state.size(flag.slot()), state.number(flag.closedAt())));
        return new Replanning(
                effects.transfer(state), stored, state.size(width), state.number(power), state.flag(takesStages));
    }
}
