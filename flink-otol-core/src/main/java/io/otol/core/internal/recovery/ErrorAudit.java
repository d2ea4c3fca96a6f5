package io.otol.core.internal.recovery;

import io.otol.core.internal.codec.StateStream;

/** Finds a window of events whose errors are well above the usual ones, or that follows a shock. */
final class ErrorAudit {
    /** A window's mean error is high from so many times the usual one, which noise alone seldom gives over a window. */
    private static final double HIGH = 1.5;

    /** A shock has passed when a window's errors are so many times smaller than those of the window before. */
    private static final double FALL = 3;

    /** In the labels' deviations. Smaller errors leave nothing to mend, however they swing. */
    private static final double EXACT = 0.002;

    /** After a false alarm so many windows in a row must be high, or errors that come in bursts would keep a challenger busy. */
    private static final int LASTING = 3;

    /** An error counts up to so many usual ones, so that a few outliers, or a rare class, raise no window. */
    private static final double OUTLIER = 6;

    /** The usual error has a memory of about eight windows. */
    private static final double RATE = 0.125;

    /** NaN while the open window is to set it. */
    private double usual = Double.NaN;

    /** How many windows in a row were high, and whether a trial for that was ever a false alarm. */
    private int streak;

    private boolean doubtful;

    private double previous;
    /** The open window's errors, with and without the cut-off for outliers. */
    private double sum;

    private double whole;
    private int count;

    void observe(double error) {
        sum += usual > 0 ? Math.min(error, OUTLIER * usual) : error;
        whole += error;
        count++;
    }

    /**
     * Ends the window. One with high errors leaves the usual error as it is.
     *
     * @param inverseDeviation of the labels; 0 if they are not standardised
     */
    Symptom close(double inverseDeviation) {
        double mean = sum / count;
        boolean matters = inverseDeviation == 0 || whole / count * inverseDeviation > EXACT;
        boolean hasFallen = matters && previous > FALL * mean;
        boolean isHigh = matters && mean > HIGH * usual;
        previous = mean;
        streak = isHigh ? Math.min(LASTING, streak + 1) : 0;
        sum = 0;
        whole = 0;
        count = 0;
        if (!(mean > HIGH * usual)) {
            // A new model's errors fall steeply, and the usual one must follow them.
            usual = mean * HIGH < usual || Double.isNaN(usual) ? mean : usual + RATE * (mean - usual);
        }
        return hasFallen
                ? Symptom.FALLEN_ERROR
                : streak >= (doubtful ? LASTING : 1) ? Symptom.HIGH_ERROR : Symptom.NONE;
    }

    /** After a false alarm: takes the errors from here on as usual. */
    void clear() {
        doubtful = true;
        usual = Double.NaN;
        sum = 0;
        whole = 0;
        count = 0;
    }

    void transfer(StateStream state) {
        usual = state.number(usual);
        previous = state.number(previous);
        streak = state.size(streak);
        doubtful = state.flag(doubtful);
        sum = state.number(sum);
        whole = state.number(whole);
        count = state.size(count);
    }
}
