package io.otol.core.internal.season;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Factors;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one key expects at any time, in the label's own units: the blend of its {@link SeasonalForecaster}, what the {@link BlendCorrection}
 * adds to that, and the {@link RegressorEffects} of the features.
 */
final class SeasonalModel {
    private final SeasonalForecaster forecaster;
    private final BlendCorrection correction;
    private final RegressorEffects effects = new RegressorEffects();
    private final TypicalError typical = new TypicalError();

    /** What was expected of one event, and the buffers to work it out. It belongs to a memo. */
    static final class Expectation {
        private static final int BLEND = 0;
        private static final int CORRECTION = 1;
        private static final int EFFECT = 2;
        private static final int DISTANCE = 3;
        private static final int FRESHNESS = 4;

        private final double[] parts = new double[FRESHNESS + 1];
        private final double[] forecasts;
        private final double[] scratch;
        private final Factors.Scratch buffers = new Factors.Scratch();
        private double widening;

        Expectation(Set<Period> periods) {
            forecasts = new double[SeasonalForecaster.size(periods)];
            scratch = new double[forecasts.length];
        }

        /** Becomes that of a key or an event of which nothing can be said. */
        void clear() {
            Arrays.fill(parts, 0);
            Arrays.fill(forecasts, 0);
            parts[BLEND] = Double.NaN;
            widening = 1;
        }

        boolean isKnown() {
            return !Double.isNaN(parts[BLEND]);
        }

        /** The forecaster's forecasts, weighed. */
        double blend() {
            return parts[BLEND];
        }

        /** The blend with its correction. */
        double refined() {
            return parts[BLEND] + parts[CORRECTION];
        }

        int size() {
            return 1 + forecasts.length;
        }

        /** The blend, and then each of the forecaster's forecasts. */
        double forecast(int position) {
            return position == 0 ? blend() : forecasts[position - 1];
        }

        /** What the features add. */
        double effect() {
            return parts[EFFECT];
        }

        /** As {@link TypicalError#freshness}. */
        double freshness() {
            return parts[FRESHNESS];
        }

        double widening() {
            return widening;
        }

        double[] toNotes() {
            double[] notes = Arrays.copyOf(parts, parts.length + forecasts.length);
            System.arraycopy(forecasts, 0, notes, parts.length, forecasts.length);
            return notes;
        }

        /** Becomes what {@link #toNotes} gave, unless these notes are not such. */
        boolean recall(double[] notes) {
            if (notes.length != parts.length + forecasts.length) {
                return false;
            }
            System.arraycopy(notes, 0, parts, 0, parts.length);
            System.arraycopy(notes, parts.length, forecasts, 0, forecasts.length);
            widening = 1;
            return true;
        }
    }

    /**
     * One that has seen no label.
     *
     * @param periods those to follow; none to choose them by the key's step
     * @param origin any value near the labels
     */
    SeasonalModel(Set<Period> periods, double origin) {
        forecaster = new SeasonalForecaster(periods, origin);
        correction = new BlendCorrection(SeasonalForecaster.size(periods));
    }

    /**
     * Fills in what it expects, and changes nothing else.
     *
     * @param moment null for an event without a time, which gets the level and no season
     * @param inputs standardised, after an intercept
     * @param scale the labels' deviation; 0 to leave the features out
     * @param assumed whether the features are only a guess
     */
    void expect(@Nullable Moment moment, double[] inputs, double scale, boolean assumed, Expectation out) {
        if (moment == null) {
            out.clear();
            out.parts[Expectation.BLEND] = forecaster.level();
            out.parts[Expectation.EFFECT] = scale * effects.of(inputs);
            out.parts[Expectation.FRESHNESS] = 1;
            return;
        }
        double freshness = typical.freshness(moment);
        double blend = forecaster.forecast(moment, out.forecasts, out.scratch);
        out.parts[Expectation.BLEND] = blend;
        out.parts[Expectation.CORRECTION] = freshness * correction.of(out.forecasts, blend);
        out.parts[Expectation.EFFECT] = assumed ? forecaster.usualEffect(moment) : scale * effects.of(inputs);
        out.parts[Expectation.DISTANCE] = moment.distance();
        out.parts[Expectation.FRESHNESS] = freshness;
        double error = freshness < 1 ? Math.max(typical.error(), forecaster.error(moment.distance())) : typical.error();
        out.widening = typical.widening(assumed ? Math.hypot(error, forecaster.effectError()) : error);
    }

    /**
     * Learns a label, and uses the expectation up. The inputs and the scale are as in {@link #expect}.
     *
     * @param residual the label less the prediction that was made with this expectation
     */
    void learn(Moment moment, double[] inputs, double scale, Expectation seen, double label, double residual) {
        if (seen.isKnown()) {
            double net = label - seen.effect();
            double distance = seen.parts[Expectation.DISTANCE];
            forecaster.score(seen.forecasts, seen.blend(), distance, net);
            if (scale > 0) {
                effects.learn(inputs, typical.clip(net - seen.refined()) / scale);
            }
            if (seen.freshness() == 1) {
                correction.learn(seen.forecasts, seen.blend(), net, typical.error(), seen.buffers);
            }
            typical.add(distance, residual);
        }
        forecaster.add(moment, label, scale * effects.of(inputs), seen.forecasts, seen.scratch);
    }

    /** What its floats are differences from. */
    double origin() {
        return forecaster.origin();
    }

    /** The usual size of a residual; 0 while unknown. */
    double usualError() {
        return typical.error();
    }

    /** The weight of an input in the effect, in deviations of the label. */
    double weight(int input) {
        return effects.weight(input);
    }

    void transfer(StateStream state) {
        forecaster.transfer(state);
        correction.transfer(state);
        effects.transfer(state);
        typical.transfer(state);
    }
}
