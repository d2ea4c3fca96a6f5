package io.otol.core.internal.season;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * All that one key's labels say about any time: its levels, two profiles for each period, and the backtest that blends
 * their forecasts. Values are kept as floats, and so as differences from a first label.
 */
public final class Rhythm {
    private static final double DAY_RATE = 0.15;
    private static final double RATE = 0.2;

    private final Set<Period> asked;
    private final double origin;
    private final Levels levels = new Levels();
    private final Backtest backtest;
    private Cadence cadence = Cadence.UNKNOWN;

    /** The shortest period first, and of each the last turn before the smooth one. */
    private List<Profile> profiles = List.of();

    /** The time of the first label, which waits for the step. */
    private long firstLocal;

    /**
     * One that has seen no label.
     *
     * @param asked the periods to follow; none to choose them by the key's step
     * @param origin any value near the labels
     */
    public Rhythm(Set<Period> asked, double origin) {
        this.asked = asked;
        this.origin = origin;
        backtest = new Backtest(size(asked));
    }

    /** How many forecasts it makes, given the periods that were asked for. */
    public static int size(Set<Period> asked) {
        return Levels.FORECASTS + 2 * Profile.FORECASTS * (asked.isEmpty() ? 2 : asked.size());
    }

    /** What its floats are differences from. */
    public double origin() {
        return origin;
    }

    /** Writes its forecasts for a moment, and returns their blend. The last argument is scratch. */
    public double forecast(Moment moment, double[] forecasts, double[] weights) {
        forecast(moment.local(), moment.distance(), forecasts);
        for (int i = 0; i < forecasts.length; i++) {
            forecasts[i] += origin;
        }
        return backtest.blend(forecasts, moment.distance(), weights);
    }

    private void forecast(long local, double distance, double[] out) {
        levels.forecast(distance, out);
        int at = Levels.FORECASTS;
        for (int i = 0; at < out.length; i++, at += Profile.FORECASTS) {
            if (i < profiles.size() && profiles.get(i).forecast(local, distance * cadence.millis(), origin, out, at)) {
                continue;
            }
            // What a profile does not know yet, the one before it may.
            for (int j = 0; j < Profile.FORECASTS; j++) {
                out[at + j] = i == 0 ? out[j % Levels.FORECASTS] : out[at + j - Profile.FORECASTS];
            }
        }
    }

    /** As {@link Backtest#error}. */
    public double error(double distance) {
        return backtest.error(distance);
    }

    /** Scores what {@link #forecast} gave for a label's own prediction. */
    public void score(double[] forecasts, double blend, double distance, double label) {
        backtest.score(forecasts, blend, distance, label);
    }

    /** Takes in a label. The last two arguments are scratch. */
    public void add(Moment moment, double label, double[] forecasts, double[] weights) {
        if (!moment.cadence().equals(cadence) && moment.cadence().isKnown()) {
            boolean first = !cadence.isKnown();
            follow(moment.cadence());
            if (first && levels.hasLabel()) {
                profiles.forEach(profile -> profile.add(firstLocal, levels.last(), true));
            }
        }
        double value = label - origin;
        boolean latest = moment.order() == Moment.Order.LATEST;
        for (Profile profile : profiles) {
            profile.add(moment.local(), value, latest);
        }
        if (!latest) {
            return;
        }
        levels.add(value, moment.distance());
        if (cadence.isKnown()) {
            backtest.settle(moment, value, forecasts);
            backtest.open(moment, this::forecast, forecasts, weights);
        } else {
            firstLocal = moment.local();
        }
    }

    private void follow(Cadence next) {
        List<Profile> cut = new ArrayList<>();
        for (Period period : periods(next)) {
            cut.add(recut(Slots.of(period, next, false), 1));
            cut.add(recut(Slots.of(period, next, true), period == Period.DAY ? DAY_RATE : RATE));
        }
        profiles = cut;
        cadence = next;
    }

    private List<Period> periods(Cadence next) {
        return Arrays.stream(Period.values())
                .filter(period -> (asked.isEmpty() || asked.contains(period)) && 1.5 * next.millis() <= period.millis())
                .limit(asked.isEmpty() ? 2 : asked.size())
                .toList();
    }

    private Profile recut(Slots slots, double rate) {
        Profile fresh = new Profile(slots, rate);
        for (Profile old : profiles) {
            if (old.slots().period() == slots.period() && old.rate() == rate) {
                if (old.slots().equals(slots)) {
                    return old;
                }
                fresh.inherit(old);
            }
        }
        return fresh;
    }

    /** Writes it for {@link #read}. */
    public void write(StateWriter out) {
        out.number(origin);
        cadence.write(out);
        out.signed(firstLocal);
        levels.write(out);
        profiles.forEach(profile -> profile.write(out));
        backtest.write(out);
    }

    /** Reads what {@link #write} wrote. */
    public static Rhythm read(Set<Period> asked, StateReader in) {
        Rhythm rhythm = new Rhythm(asked, in.number());
        Cadence cadence = Cadence.read(in);
        if (cadence.isKnown()) {
            rhythm.follow(cadence);
        }
        rhythm.firstLocal = in.signed();
        rhythm.levels.read(in);
        rhythm.profiles.forEach(profile -> profile.read(in));
        rhythm.backtest.read(in);
        return rhythm;
    }
}
