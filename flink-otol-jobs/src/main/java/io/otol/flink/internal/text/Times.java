package io.otol.flink.internal.text;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Times as ISO 8601 or since the epoch. One without a zone is in the given one, and day and month are never guessed. */
public final class Times {
    private static final double MOST_SECONDS = 1e11;
    private static final double MOST_MILLIS = 1e14;
    private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
    private static final Pattern DAY_OR_MONTH_FIRST =
            Pattern.compile("\\d{1,2}([-/.])\\d{1,2}\\1(\\d{2}|\\d{4})([T ,].*)?");
    private static final Pattern DATE = Pattern.compile(
            "(?i)\\d{4}([-/.])\\d{1,2}\\1\\d{1,2}([T ].*|Z)?|(19|20)\\d\\d-(0[1-9]|1[0-2])|\\d{8}T\\d{4}.*|\\d{1,2}:\\d\\d(:\\d\\d([.,]\\d+)?)?( ?[ap]m)?"
                    + "|([a-z]{3,9},? )?(\\d{1,2}\\.?[- /]?" + MONTH + "[- /,]*\\d{2,4}|" + MONTH
                    + " \\d{1,2},? \\d{4})([T :,].*)?");
    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE)
            .optionalStart()
            .appendPattern("['T'][' ']")
            .append(DateTimeFormatter.ISO_LOCAL_TIME)
            .appendPattern("[' '][XXX][XX][X]['UTC']['['VV']']")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private static final Pattern MONTH_OR_QUARTER = Pattern.compile("(?i)(\\d{4})(?:-(0[1-9]|1[0-2])|[- ]?Q([1-4]))");

    private final @Nullable DateTimeFormatter given;
    private final ZoneId zone;

    /** A time in epoch milliseconds, and how far the clock that it was written by is ahead of UTC. */
    public record Moment(long millis, int offsetSeconds) {}

    /** @throws IllegalArgumentException if the pattern is none */
    public Times(@Nullable String pattern, ZoneId zone) {
        this.zone = zone;
        // Strict, so that 31 February is refused; and then a year of the era needs its era.
        given = pattern == null
                ? null
                : new DateTimeFormatterBuilder()
                        .parseCaseInsensitive()
                        .appendPattern(pattern)
                        .parseDefaulting(ChronoField.ERA, 1)
                        .toFormatter(Locale.US)
                        .withResolverStyle(ResolverStyle.STRICT);
    }

    /** @throws IllegalArgumentException if it is none */
    public static void checkPattern(String pattern) {
        new DateTimeFormatterBuilder().appendPattern(pattern);
        String letters = pattern.replaceAll("'[^']*'", "");
        if (letters.contains("Y") && !letters.contains("w")) {
            throw new IllegalArgumentException("the year is yyyy and the day dd, in lower case");
        }
        if (letters.contains("h") && !letters.contains("a")) {
            throw new IllegalArgumentException("the hour from 0 to 23 is HH; hh needs an a for AM or PM");
        }
    }

    /** Whether it has the shape of a date or a time of day, even if it cannot be read as one. */
    public static boolean looksLikeDate(String text) {
        return text.length() >= 4
                && text.length() <= 64
                && hasDigit(text)
                && (DATE.matcher(text).matches()
                        || DAY_OR_MONTH_FIRST.matcher(text).matches());
    }

    private static boolean hasDigit(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= '0' && text.charAt(i) <= '9') {
                return true;
            }
        }
        return false;
    }

    /** Whether it is a quarter, such as 2026-Q1, which the first rules of reading take for a category. */
    public static boolean isQuarter(String text) {
        return text.length() <= 7 && MONTH_OR_QUARTER.matcher(text).matches() && !looksLikeDate(text);
    }

    /** @throws RefusedException if it is no time */
    public Moment parse(String text) {
        double number = given == null ? Numbers.parse(text, false) : Double.NaN;
        if (Math.abs(number) < MOST_MILLIS) {
            return new Moment(Math.round(Math.abs(number) < MOST_SECONDS ? number * 1000 : number), 0);
        }
        try {
            TemporalAccessor parsed = given != null ? given.parse(text) : ISO.parse(asIso(text));
            LocalTime time = requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);
            ZoneId own = requireNonNullElse(
                    parsed.query(TemporalQueries.offset()),
                    requireNonNullElse(parsed.query(TemporalQueries.zone()), zone));
            ZonedDateTime moment = date(parsed).atTime(time).atZone(own);
            return new Moment(
                    moment.toInstant().toEpochMilli(), moment.getOffset().getTotalSeconds());
        } catch (DateTimeException | ArithmeticException e) {
            throw new RefusedException("the time " + Names.quote(text) + complaint(text));
        }
    }

    /** A month or a quarter stands for its first day. */
    private static String asIso(String text) {
        Matcher period = text.length() <= 7 ? MONTH_OR_QUARTER.matcher(text) : null;
        if (period != null && period.matches()) {
            int month = period.group(2) != null
                    ? Integer.parseInt(period.group(2))
                    : 3 * Integer.parseInt(period.group(3)) - 2;
            return LocalDate.of(Integer.parseInt(period.group(1)), month, 1).toString();
        }
        return text.length() > 4 && text.charAt(4) == '/'
                ? text.replaceFirst("/", "-").replaceFirst("/", "-")
                : text;
    }

    private static LocalDate date(TemporalAccessor parsed) {
        boolean isMonth =
                !parsed.isSupported(ChronoField.DAY_OF_MONTH) && parsed.isSupported(ChronoField.MONTH_OF_YEAR);
        return isMonth ? YearMonth.from(parsed).atDay(1) : LocalDate.from(parsed);
    }

    private String complaint(String text) {
        if (given != null) {
            return " does not fit --time-format";
        }
        return DAY_OR_MONTH_FIRST.matcher(text).matches()
                ? " may have the day or the month first: say which with --time-format, such as dd/MM/yyyy"
                : " is neither ISO 8601 nor epoch seconds or milliseconds (see --time-format)";
    }
}
