package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The sentence of each alert. */
public final class AlertText {
    public static final String ABANDONED = "The key's model is given up, so the incident is no longer followed.";

    public static final String GONE = "The key has been silent for over a week, and counts as gone.";

    private static final int DIGITS = 3;
    private static final int MOST_DIGITS = 15;

    /** Longer numbers are written with an exponent. */
    private static final int LONGEST_PLAIN = 16;

    /** From the longest: each serves from two of its kind on, or for exactly one. */
    private static final List<Map.Entry<String, Long>> UNITS = List.of(
            Map.entry("day", Cadence.DAY),
            Map.entry("hour", Cadence.HOUR),
            Map.entry("minute", Cadence.MINUTE),
            Map.entry("second", 1000L));

    private AlertText() {}

    public static String opened(Anomaly anomaly) {
        String seen = number(anomaly.seen, anomaly.expected);
        String expected = number(anomaly.expected, anomaly.seen);
        String side = anomaly.isUpward() ? "above" : "below";
        return switch (anomaly.cause().family()) {
            case ERROR, SURPRISE ->
                "The value is " + seen + ", far " + side + " the " + expected + " that was expected.";
            case BIAS ->
                "The latest values lie about " + number(anomaly.difference(), 0) + " " + side
                        + " what was expected, and " + comparison(anomaly) + ".";
            case LEVEL -> "The latest values average " + seen + ", far " + side + " the usual " + expected + ".";
            case NOISE, QUIET -> "The latest values vary by about " + seen + ", where " + expected + " is usual.";
            case FLAT ->
                "The value has been " + exactly(anomaly.label) + " for "
                        + (1 + (long) anomaly.value(Signal.FLAT))
                        + " events in a row, where it usually varies by about " + expected + ".";
        };
    }

    public static String recovered(Anomaly anomaly) {
        return "The values are ordinary again, and " + comparison(anomaly) + ".";
    }

    public static String accepted(Anomaly anomaly) {
        return "The change has lasted and counts as usual from now on; " + comparison(anomaly) + ".";
    }

    public static String superseded(Anomaly anomaly) {
        return "The incident has changed, and " + comparison(anomaly) + ".";
    }

    static String beyond(double label, double limit) {
        return "The value is " + number(label, limit) + ", " + (label > limit ? "above" : "below") + " the limit of "
                + exactly(limit) + ".";
    }

    static String approaching(double label, double limit, long millis) {
        return "The value is " + number(label, limit) + ", and will " + (label <= limit ? "pass " : "fall below ")
                + exactly(limit) + " in about " + duration(millis) + ".";
    }

    static String within(double label, double limit) {
        return "The value is " + number(label, limit) + ", and no longer beyond the limit of " + exactly(limit) + ".";
    }

    private static String exactly(double value) {
        return number(value, Math.nextUp(value));
    }

    private static String comparison(Anomaly anomaly) {
        return "the last is " + number(anomaly.label, anomaly.prediction) + " where "
                + number(anomaly.prediction, anomaly.label) + " was expected";
    }

    public static String silent(long length, long step) {
        return "Nothing has come for " + duration(length)
                + (2 * length < 3 * step
                        ? ", where many events are usual."
                        : ", where the usual gap is " + duration(step) + ".");
    }

    public static String heardAgain(long length) {
        return length > 0 ? "Events are back after " + duration(length) + "." : "Events are back.";
    }

    /** With enough digits to tell it from the other. */
    private static String number(double value, double other) {
        double apart = value == other ? 1 : Math.abs(value / (value - other));
        int digits = (int) Math.min(
                MOST_DIGITS, Math.max(DIGITS, Math.max(Math.log10(apart) + 2, Math.log10(Math.abs(value)) + 1)));
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        return rounded.toPlainString().length() <= LONGEST_PLAIN
                ? rounded.toPlainString()
                : String.format(Locale.ROOT, "%.3g", value);
    }

    private static String duration(long millis) {
        Map.Entry<String, Long> unit = UNITS.stream()
                .filter(each -> millis >= 2 * each.getValue() || millis == each.getValue())
                .findFirst()
                .orElse(Map.entry("millisecond", 1L));
        long count = Math.round((double) millis / unit.getValue());
        return count + " " + unit.getKey() + (count == 1 ? "" : "s");
    }
}
