package io.otol.core.internal.settings;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.quantile.LabelBounds;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the values of settings. Each method throws an {@link IllegalArgumentException} that says what is accepted. */
final class SettingText {
    private static final int MOST_LEVELS = 99;

    private SettingText() {}

    static String choice(String text, String... choices) {
        String lower = text.toLowerCase(Locale.ROOT);
        if (!Arrays.asList(choices).contains(lower)) {
            throw new IllegalArgumentException("'" + text + "' is not one of " + String.join(", ", choices));
        }
        return lower;
    }

    /** In the order of the choices. */
    static String someOf(String text, String... choices) {
        List<String> named = Arrays.stream(text.split("\\s*,\\s*", -1))
                .map(one -> choice(one, choices))
                .toList();
        return Arrays.stream(choices).filter(named::contains).collect(Collectors.joining(","));
    }

    static String seasons(String text) {
        List<String> named = List.of(text.toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1));
        List<String> periods =
                Arrays.stream(Period.values()).map(Period::toString).toList();
        if (periods.containsAll(named)) {
            return periods.stream().filter(named::contains).collect(Collectors.joining(","));
        }
        if (!named.equals(List.of("auto")) && !named.equals(List.of("none"))) {
            throw new IllegalArgumentException("'" + text + "' is not auto, none, or some of day,week,year");
        }
        return named.get(0);
    }

    static String zone(String text) {
        try {
            return ZoneId.of(text).getId();
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not a known zone: give one such as Europe/Berlin, UTC or +02:00", e);
        }
    }

    static Double number(String text, double least, double most) {
        double value = decimal(text);
        if (!(value >= least && value <= most)) {
            throw new IllegalArgumentException("'" + text + "' is not a "
                    + (least == 1e-30 ? "positive number" : "number from " + least + " to " + most));
        }
        return value;
    }

    static Long whole(String text, long least, long most) {
        if (text.matches("[-+]?\\d+") && new BigInteger(text).bitLength() < Long.SIZE) {
            long value = Long.parseLong(text);
            if (value >= least && value <= most) {
                return value;
            }
        }
        throw new IllegalArgumentException("'" + text + "' is not a whole number"
                + (least < 0 ? "" : " from " + least + (most < Long.MAX_VALUE ? " to " + most : "")));
    }

    static Double limit(String text) {
        double value = decimal(text);
        if (!(Math.abs(value) <= Limits.VALUE)) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not a number in the label's units, such as 95 or -0.5");
        }
        return value;
    }

    /** It stays as it was spelt. */
    static String duration(String text) {
        millis(text);
        return text;
    }

    static long millis(String duration) {
        Matcher parts = Pattern.compile(
                        "(?i)(\\d{1,12}) ?(ms|s|m|h|d|w)(?:(?<=s)ec(?:ond)?s?|(?<=m)in(?:ute)?s?|(?<=h)ours?|(?<=d)ays?|(?<=w)eeks?)?")
                .matcher(duration);
        double millis = !parts.matches()
                ? duration.equals("0") ? 0 : Double.NaN
                : Double.parseDouble(parts.group(1))
                        * switch (parts.group(2).toLowerCase(Locale.ROOT)) {
                            case "ms" -> 1;
                            case "s" -> 1000;
                            case "m" -> Cadence.MINUTE;
                            case "h" -> Cadence.HOUR;
                            case "d" -> Cadence.DAY;
                            default -> Cadence.WEEK;
                        };
        if (!(millis <= 366 * Cadence.DAY)) {
            throw new IllegalArgumentException(
                    "'" + duration + "' is not a duration of up to 366d with a unit, such as 30s, 15min, 6h or 7d");
        }
        return (long) millis;
    }

    /** Ascending, and each as it was spelt. */
    static String levels(String text) {
        Map<Double, String> levels = new TreeMap<>();
        for (String level : text.split("\\s*,\\s*", -1)) {
            double value = decimal(level);
            if (!(value > 0 && value < 1)) {
                throw new IllegalArgumentException(
                        "'" + level + "' is not a level above 0 and below 1: give some such as 0.1,0.5,0.9");
            }
            if (levels.put(value, level) != null) {
                throw new IllegalArgumentException("the level " + level + " is given twice");
            }
        }
        if (levels.size() > MOST_LEVELS) {
            throw new IllegalArgumentException("give at most " + MOST_LEVELS + " levels, not " + levels.size());
        }
        return String.join(",", levels.values());
    }

    static LabelBounds bounds(String text) {
        String[] ends = text.split("\\s*:\\s*", -1);
        if (ends.length == 2 && !text.equals(":")) {
            double low = ends[0].isEmpty() ? Double.NEGATIVE_INFINITY : decimal(ends[0]);
            double high = ends[1].isEmpty() ? Double.POSITIVE_INFINITY : decimal(ends[1]);
            if (low < high && low < Limits.VALUE && high > -Limits.VALUE) {
                return new LabelBounds(low, high);
            }
        }
        throw new IllegalArgumentException(
                "'" + text + "' is not LOW:HIGH with LOW below HIGH, such as 0:100; either may be left out, as in 0:");
    }

    /** NaN unless it is a plain number. */
    private static double decimal(String text) {
        return text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
    }
}
