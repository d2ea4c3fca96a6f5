package io.otol.flink.internal.text;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Times that are written as numbers. */
public final class Epochs {
    /** What {@code --time-format} calls a spreadsheet's dates, which count days from the end of 1899. */
    public static final String SERIAL = "serial";

    private static final long DAY = 86_400_000;
    private static final long SERIAL_OF_1970 = 25_569;
    private static final long SERIAL_OF_2100 = 73_051;

    /** Milliseconds in each. */
    private static final Map<String, BigDecimal> UNITS = Map.of(
            "seconds",
            BigDecimal.valueOf(1000),
            "millis",
            BigDecimal.ONE,
            "micros",
            new BigDecimal("0.001"),
            "nanos",
            new BigDecimal("0.000001"),
            "days",
            BigDecimal.valueOf(DAY),
            SERIAL,
            BigDecimal.valueOf(DAY));

    /** In each unit a number below this, and above the unit before's, is a time from 1973 to 5138. */
    private static final double MOST_SECONDS = 1e11;

    private static final double MOST_MILLIS = 1e14;
    private static final double MOST_MICROS = 1e17;
    private static final double MOST_NANOS = 1e20;

    private Epochs() {}

    static boolean isUnit(String word) {
        return UNITS.containsKey(word);
    }

    /** Whether a spreadsheet would show it as a date from 1970 to 2099. As seconds it would lie on the first day of 1970. */
    public static boolean looksSerial(double number) {
        return number >= SERIAL_OF_1970 && number < SERIAL_OF_2100;
    }

    /** Epoch milliseconds, by the unit or else by the number's size; empty if it is too large to be a time. */
    static OptionalLong millis(String text, double number, @Nullable String unit) {
        double size = Math.abs(number);
        if (unit == null && size < MOST_MILLIS) {
            return OptionalLong.of(Math.round(size < MOST_SECONDS ? number * 1000 : number));
        }
        BigDecimal each = requireNonNull(UNITS.get(unit != null ? unit : size < MOST_MICROS ? "micros" : "nanos"));
        if (!(size < MOST_NANOS && size * each.doubleValue() < MOST_MILLIS)) {
            return OptionalLong.empty();
        }
        if (SERIAL.equals(unit)) {
            // A third of a day has no exact decimal, and is meant as 08:00.
            return OptionalLong.of(1000 * Math.round((number - SERIAL_OF_1970) * (DAY / 1000.0)));
        }
        // A double holds only 16 of the 19 digits of nanoseconds.
        BigDecimal exact = text.matches("-?\\d+") ? new BigDecimal(text) : BigDecimal.valueOf(number);
        return OptionalLong.of(
                exact.multiply(each).setScale(0, RoundingMode.FLOOR).longValue());
    }
}
