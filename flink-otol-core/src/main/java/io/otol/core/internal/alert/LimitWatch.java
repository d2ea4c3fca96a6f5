package io.otol.core.internal.alert;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Alerting;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens an alert while a key's labels are beyond a limit of the user's own, or are forecast to pass it. */
public final class LimitWatch {
    /** A limit is no matter of chance, so fewer ordinary labels end its alert than an incident. */
    private static final int CALM = 3;

    /** An open alert looks so many times as far ahead, so that a forecast at the edge does not make it flap. */
    private static final double HYSTERESIS = 1.5;

    /** A forecast is made at most so many times in each horizon. */
    private static final int LOOKS = 12;

    private final Spell spell = new Spell(CALM);
    private @Nullable AlertData open;

    /** Whether the spell is about the upper limit. */
    private boolean isAbove;

    private double lastLabel;

    /** When the last forecast was made, and what it showed. */
    private long looked = Spell.NO_TIME;

    private @Nullable Passing passing;

    /** The first step of a forecast that lies beyond a limit. */
    public record Passing(long time, double prediction) {}

    public @Nullable AlertData open() {
        return open;
    }

    /** How far ahead a forecast should look now; 0 if none is due. */
    public long horizonAt(Alerting settings, long time, double label) {
        boolean isDue = looked == Spell.NO_TIME
                || Math.abs(time - looked) >= settings.ahead() / LOOKS
                || (passing != null && passing.time <= time);
        return !isDue || isBeyond(settings, label) ? 0 : (long) (settings.ahead() * (open == null ? 1 : HYSTERESIS));
    }

    public static boolean isBeyond(Alerting settings, double value) {
        return value > settings.above() || value < settings.below();
    }

    /** @param found null if the forecast stays within the limits */
    public void foresee(long time, @Nullable Passing found) {
        looked = time;
        passing = found;
    }

    /** Whether the key moves about so near the limit that it will soon pass it again. One that stands still, such as at no errors, does not. */
    private boolean hovers(Alerting settings, double label, double prediction, double radius) {
        double side = isAbove ? 1 : -1;
        return label != lastLabel
                && Double.isFinite(radius)
                && isBeyond(settings, label + 2 * side * radius)
                && isBeyond(settings, prediction + side * radius);
    }

    /**
     * Adds any alerts that the label opens or closes.
     *
     * @param radius of the prediction's interval
     */
    public void observe(
            Alerting settings,
            long time,
            double label,
            double prediction,
            double radius,
            double score,
            Consumer<AlertData> alerts) {
        boolean hovers = open != null && hovers(settings, label, prediction, radius);
        lastLabel = label;
        boolean isBeyond = isBeyond(settings, label);
        Passing coming = isBeyond || settings.ahead() == 0 ? null : passing;
        passing = coming;
        if (!isBeyond && coming == null) {
            if (!hovers && spell.addCalm() && open != null) {
                double limit = isAbove ? settings.above() : settings.below();
                alerts.accept(
                        Double.isFinite(limit)
                                ? open.closed(
                                        AlertData.Reason.RECOVERED,
                                        time,
                                        label,
                                        prediction,
                                        score,
                                        AlertText.within(label, limit))
                                : open.closed(AlertData.Reason.GIVEN_UP, time));
                open = null;
            }
            return;
        }
        double value = coming == null ? label : coming.prediction;
        boolean turns = spell.isOn() && isAbove != value > settings.above();
        isAbove = value > settings.above();
        spell.addOff(time, true);
        if (turns) {
            spell.restart(time);
        }
        boolean opens = open == null ? spell.hasLasted(settings.after(), time) : turns;
        if (!opens) {
            return;
        }
        double limit = isAbove ? settings.above() : settings.below();
        String message = coming == null
                ? AlertText.beyond(label, limit)
                : AlertText.approaching(label, limit, coming.time - time);
        if (open != null) {
            alerts.accept(open.closed(AlertData.Reason.SUPERSEDED, time, label, prediction, score, message));
        }
        open = new AlertData(
                true,
                AlertData.Kind.LIMIT,
                time,
                spell.start(),
                label,
                coming == null ? prediction : value,
                score,
                message,
                open == null ? null : AlertData.Reason.SUPERSEDED);
        alerts.accept(open);
    }

    /** Forgets its alert, which the caller closes. */
    public void abandon() {
        open = null;
        passing = null;
        spell.end();
    }

    public void transfer(StateStream state) {
        if (state.flag(looked != Spell.NO_TIME || spell.hasBeenOff())) {
            spell.transfer(state);
            open = AlertData.transfer(open, state);
            isAbove = state.flag(isAbove);
            lastLabel = state.number(lastLabel);
            looked = state.bits(looked);
            Passing known = requireNonNullElse(passing, new Passing(0, 0));
            passing = state.flag(passing != null)
                    ? new Passing(state.bits(known.time), state.number(known.prediction))
                    : null;
        }
    }
}
