package io.otol.core.internal.season;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that one key's labels say about any time: its levels, two profiles for each period, and the backtest that blends
 * their forecasts. Values are kept as floats, and so as differences from a first label.
 */
final class SeasonalForecaster {
    /** How far a smooth profile's slot moves in a turn. A day has a memory of about a week, and longer periods of five turns. */
    private static final double DAY_RATE = 0.15;

    private static final double RATE = 0.2;

    /** The same for the profile of the features' effects, which are noisier than the labels. */
    private static final double EFFECT_RATE = 0.1;
    /** That profile's error has a memory of about 30 events, like the interval that it widens. */
    private static final double EFFECT_ERROR_RATE = 0.03;

    private final Set<Period> asked;
    private double origin;
    private final ExponentialSmoothing smoothing = new ExponentialSmoothing();
    private final HorizonBlend backtest;
    private Cadence cadence = Cadence.UNKNOWN;

    /** The shortest period first, and of each the last turn before the smooth one. */
    private SeasonalProfile[] profiles = {};

    /** The season of the features' effects, for when they are not known. Null until they have one. */
    private @Nullable SeasonalProfile effects;

    private double effectError;

    /** The time of the first label, which waits for the step. */
    private long firstLocal;

    /**
     * One that has seen no label.
     *
     * @param asked the periods to follow; none to choose them by the key's step
     * @param origin any value near the labels
     */
    SeasonalForecaster(Set<Period> asked, double origin) {
        this.asked = asked;
        this.origin = origin;
        backtest = new HorizonBlend(size(asked));
    }

    /** How many forecasts it makes, given the periods that were asked for. */
    static int size(Set<Period> asked) {
        return ExponentialSmoothing.FORECASTS + 2 * SeasonalProfile.FORECASTS * (asked.isEmpty() ? 2 : asked.size());
    }

    /** What its floats are differences from. */
    double origin() {
        return origin;
    }

    /** Where the latest labels lie. */
    double level() {
        return origin + smoothing.quick();
    }

    /** Writes its forecasts for a moment, and returns their blend. The last argument is scratch. */
    double forecast(Moment moment, double[] forecasts, double[] weights) {
        forecast(moment.local(), moment.distance(), forecasts);
        for (int i = 0; i < forecasts.length; i++) {
            forecasts[i] += origin;
        }
        return backtest.blend(forecasts, HorizonBlend.reach(moment.distance(), cadence), weights);
    }

    private void forecast(long local, double distance, double[] out) {
        smoothing.forecast(distance, out);
        int at = ExponentialSmoothing.FORECASTS;
        for (int i = 0; at < out.length; i++, at += SeasonalProfile.FORECASTS) {
            if (i < profiles.length && profiles[i].forecast(local, distance * cadence.millis(), origin, out, at)) {
                continue;
            }
            // What a profile does not know yet, the one before it may.
            for (int j = 0; j < SeasonalProfile.FORECASTS; j++) {
                out[at + j] =
                        i == 0 ? out[j % ExponentialSmoothing.FORECASTS] : out[at + j - SeasonalProfile.FORECASTS];
            }
        }
        joinWeekAndYear(local, distance * cadence.millis(), out);
    }

    /**
     * No profile knows both the weekday and the time of year. So one forecast of the smooth yearly profile, that by its last residual, is replaced by the smooth weekly forecast plus
     * the yearly profile's change since the latest label.
     */
    private void joinWeekAndYear(long local, double ahead, double[] out) {
        int year = profiles.length - 1;
        if (year < 2 || profiles[year].slots().period() != Period.YEAR) {
            return;
        }
        SeasonalProfile profile = profiles[year];
        double change = profile.value(local) - profile.value(local - (long) ahead - Cadence.WEEK / 2);
        if (!Double.isNaN(change)) {
            int at = ExponentialSmoothing.FORECASTS + year * SeasonalProfile.FORECASTS;
            out[at + SeasonalProfile.BY_LAST_MISS] =
                    out[at - 2 * SeasonalProfile.FORECASTS + SeasonalProfile.BY_SMOOTH_MISS] + change;
        }
    }

    /** As {@link HorizonBlend#error}. */
    double error(double distance) {
        return backtest.error(HorizonBlend.reach(distance, cadence));
    }

    /** What the features usually add at such a time. */
    double usualEffect(Moment moment) {
        double effect = effects == null ? Double.NaN : effects.value(moment.local());
        return Double.isNaN(effect) ? 0 : effect;
    }

    /** The mean absolute error of {@link #usualEffect}. */
    double effectError() {
        return effectError;
    }

    /** Scores what {@link #forecast} gave for a label's own prediction. */
    void score(double[] forecasts, double blend, double distance, double label) {
        backtest.score(forecasts, blend, HorizonBlend.reach(distance, cadence), label);
    }

    /** Takes in a label, and the part of it that the features explain. The last two arguments are scratch. */
    void add(Moment moment, double label, double effect, double[] forecasts, double[] weights) {
        if (!moment.cadence().equals(cadence) && moment.cadence().isKnown()) {
            boolean first = !cadence.isKnown();
            follow(moment.cadence());
            if (first && smoothing.hasLabel()) {
                for (SeasonalProfile profile : profiles) {
                    profile.add(firstLocal, smoothing.last(), true);
                }
            }
        }
        addEffect(moment, effect);
        double value = label - effect - origin;
        boolean latest = moment.order() == Moment.Order.LATEST;
        for (SeasonalProfile profile : profiles) {
            profile.add(moment.local(), value, latest);
        }
        if (!latest) {
            return;
        }
        smoothing.add(value, moment.distance());
        if (moment.cadence().isKnown()) {
            backtest.settle(moment, value, forecasts);
            backtest.open(moment, this::forecast, forecasts, weights);
        } else {
            firstLocal = moment.local();
        }
    }

    private void addEffect(Moment moment, double effect) {
        if (effects == null && effect != 0 && profiles.length > 0) {
            effects = effectProfile();
        }
        effectError = Ewma.next(effectError, Math.abs(effect - usualEffect(moment)), EFFECT_ERROR_RATE);
        if (effects != null) {
            effects.add(moment.local(), effect, false);
        }
    }

    private SeasonalProfile effectProfile() {
        return new SeasonalProfile(profiles[1].slots(), EFFECT_RATE);
    }

    private void follow(Cadence next) {
        List<SeasonalProfile> cut = new ArrayList<>();
        for (Period period : periods(next)) {
            cut.add(recut(SeasonalSlots.of(period, next, false), 1));
            cut.add(recut(SeasonalSlots.of(period, next, true), period == Period.DAY ? DAY_RATE : RATE));
        }
        profiles = cut.toArray(SeasonalProfile[]::new);
        cadence = next;
        effects = null;
    }

    private List<Period> periods(Cadence next) {
        return Arrays.stream(Period.values())
                .filter(period -> (asked.isEmpty() || asked.contains(period)) && 1.5 * next.millis() <= period.millis())
                .limit(asked.isEmpty() ? 2 : asked.size())
                .toList();
    }

    private SeasonalProfile recut(SeasonalSlots slots, double rate) {
        SeasonalProfile fresh = new SeasonalProfile(slots, rate);
        for (SeasonalProfile old : profiles) {
            if (old.slots().period() == slots.period() && old.rate() == rate) {
                if (old.slots().equals(slots)) {
                    return old;
                }
                fresh.inherit(old);
            }
        }
        return fresh;
    }

    void transfer(StateStream state) {
        origin = state.number(origin);
        Cadence stored = cadence.transfer(state);
        if (state.isReading && stored.isKnown()) {
            follow(stored);
        }
        firstLocal = state.signed(firstLocal);
        smoothing.transfer(state);
        for (SeasonalProfile profile : profiles) {
            profile.transfer(state);
        }
        backtest.transfer(state);
        effectError = state.number(effectError);
        effects = state.optional(effects, this::effectProfile);
    }
}
