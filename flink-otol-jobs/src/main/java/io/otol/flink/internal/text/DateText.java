package io.otol.flink.internal.text;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times of day as people write them, such as {@code 13 Jan 2026, 9:05 PM}. */
public final class DateText {
    private static final List<String> MONTHS = List.of(
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december");

    /** A year of two digits lies in the hundred years from this one, as in POSIX. No result may depend on today's date. */
    private static final int FIRST_SHORT_YEAR = 1969;

    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
    private static final String REST = "(?:(?:T|,? +(?:at +)?|[:_])(?<rest>.+))?";
    private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th|\\.)?";
    private static final String MONTH_NAME = "(?<month>[a-z]{3,9})\\.?";

    private static final Pattern NUMBERED =
            date("(?<first>\\d{1,2})([-/.])(?<second>\\d{1,2})\\2(?<year>\\d{4}|\\d{2})");
    private static final List<Pattern> UNAMBIGUOUS = List.of(
            date("(?<year>\\d{4})([-/.])(?<month>\\d{1,2})\\2(?<day>\\d{1,2})"),
            date(DAY + "[- /]?" + MONTH_NAME + "[- /,]*(?<year>\\d{4}|\\d{2})"),
            date(MONTH_NAME + "[- ]" + DAY + "[-, ]+(?<year>\\d{4})"),
            date(MONTH_NAME + "(?<day>)[- ](?<year>\\d{4})"),
            date("(?<year>\\d{4})[- ]" + MONTH_NAME + "(?<day>)"));
    private static final Pattern TIME_OF_DAY = Pattern.compile(
            "(?i)(\\d{1,2})(?:[:.]([0-5]\\d)(?:[:.]([0-5]\\d)(?:[.,](\\d{1,9}))?)?)?[ \\u00a0\\u202f]?(?:([ap])\\.?m\\.?)? ?(Z|UTC|GMT|[-+]\\d\\d:?\\d\\d)?");

    private DateText() {}

    /** The three numbers of a date whose day and month could stand either way round. */
    public record Numbered(int first, int second, String year) {}

    private static Pattern date(String form) {
        return Pattern.compile("(?i)" + WEEKDAY + form + REST);
    }

    /** Null for any other text. */
    public static @Nullable Numbered numbered(String text) {
        Matcher date = NUMBERED.matcher(text);
        return date.matches()
                ? new Numbered(
                        Integer.parseInt(date.group("first")),
                        Integer.parseInt(date.group("second")),
                        date.group("year"))
                : null;
    }

    /** Such as 9:05 or 9 PM, but not a bare number. */
    public static boolean isTimeOfDay(String text) {
        Matcher time = TIME_OF_DAY.matcher(text);
        return time.matches() && (text.contains(":") || time.group(5) != null) && Integer.parseInt(time.group(1)) <= 24;
    }

    /** @throws DateTimeException if it is no date, or needs an order and has none */
    static ZonedDateTime parse(String text, @Nullable DateOrder order, ZoneId zone) {
        Matcher date = NUMBERED.matcher(text);
        if (date.matches() && order != null) {
            boolean dayFirst = order == DateOrder.DAY_FIRST;
            return parsed(
                    date, date.group(dayFirst ? "second" : "first"), date.group(dayFirst ? "first" : "second"), zone);
        }
        for (Pattern form : UNAMBIGUOUS) {
            date = form.matcher(text);
            if (date.matches()) {
                return parsed(date, date.group("month"), date.group("day"), zone);
            }
        }
        throw new DateTimeException(text);
    }

    private static ZonedDateTime parsed(Matcher date, String month, String day, ZoneId zone) {
        LocalDate local =
                LocalDate.of(year(date.group("year")), month(month), day.isEmpty() ? 1 : Integer.parseInt(day));
        String rest = date.group("rest");
        return rest == null ? local.atStartOfDay(zone) : at(local, rest, zone);
    }

    private static int year(String digits) {
        int year = Integer.parseInt(digits);
        return digits.length() > 2 ? year : FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
    }

    /** By its number, or by its English name or the start of that. */
    static int month(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        for (int i = 0; i < MONTHS.size() && name.length() >= 3; i++) {
            if (MONTHS.get(i).startsWith(name)) {
                return i + 1;
            }
        }
        return whole(text);
    }

    static int whole(String text) {
        if (!text.matches("\\d{1,4}")) {
            throw new DateTimeException(text);
        }
        return Integer.parseInt(text);
    }

    /** 24:00 is the midnight that ends the day. A bare number is an hour. */
    static ZonedDateTime at(LocalDate date, String timeOfDay, ZoneId zone) {
        Matcher time = TIME_OF_DAY.matcher(timeOfDay);
        if (!time.matches()) {
            throw new DateTimeException(timeOfDay);
        }
        int hour = Integer.parseInt(time.group(1));
        if (time.group(5) != null) {
            hour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
                    + (time.group(5).equalsIgnoreCase("p") ? 12 : 0);
        }
        LocalTime local = LocalTime.of(
                hour == 24 ? 0 : hour,
                Integer.parseInt(requireNonNullElse(time.group(2), "0")),
                Integer.parseInt(requireNonNullElse(time.group(3), "0")),
                Integer.parseInt((requireNonNullElse(time.group(4), "") + "000000000").substring(0, 9)));
        ZoneId own = time.group(6) == null ? zone : ZoneId.of(time.group(6).toUpperCase(Locale.ROOT));
        return date.plusDays(hour / 24).atTime(local).atZone(own);
    }
}
