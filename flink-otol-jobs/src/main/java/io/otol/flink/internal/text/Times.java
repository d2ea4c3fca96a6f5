package io.otol.flink.internal.text;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.RefusedException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Times as ISO 8601, as people write them, or since the epoch. One without a zone is in the given one, and day and month are never guessed. */
public final class Times {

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

    private static final Pattern COMPACT = Pattern.compile(
            "((?:19|20)\\d\\d)(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])(?:([T:_ -]?)([01]\\d|2[0-3]):?([0-5]\\d)(?::?([0-5]\\d))?(Z|[-+]\\d\\d:?\\d\\d)?)?");

    private static final Pattern YEAR = Pattern.compile("\\d{4}");

    private static final Pattern SMALL_NUMBER = Pattern.compile("\\d{1,7}");

    /** Statistics offices also write Y1990, or 1990 [YR1990]. */
    private static final Pattern HEADING_YEAR = Pattern.compile("[XY]?((?:1[5-9]|2[01])\\d\\d)(?:\\.0| \\[YR\\d{4}])?");

    private final @Nullable DateTimeFormatter given;
    private final ZoneId zone;
    private final @Nullable String unit;
    private final @Nullable DateOrder order;

    private final boolean isGivenWithHour;

    /** A time in epoch milliseconds, and how far the clock that it was written by is ahead of UTC. */
    public record Moment(long millis, int offsetSeconds) {
        LocalDate date() {
            return LocalDate.ofInstant(Instant.ofEpochMilli(millis), ZoneOffset.ofTotalSeconds(offsetSeconds));
        }
    }

    /** @param format a pattern, an order of day and month, or what a number counts; null for none of them */
    public Times(@Nullable String format, ZoneId zone) {
        unit = format != null && Epochs.isUnit(format) ? format : null;
        order = DateOrder.named(format);
        String pattern = unit == null && order == null ? format : null;
        isGivenWithHour = pattern != null && pattern.replaceAll("'[^']*'", "").matches(".*[HhKk].*");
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
        if (Epochs.isUnit(pattern) || DateOrder.named(pattern) != null) {
            return;
        }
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

    /** Whether it is a quarter or a compact time, such as 2026-Q1 or 20260105:0600, which {@link #looksLikeDate} passes over. */
    public static boolean isTerse(String text) {
        return text.length() <= 32
                && (MONTH_OR_QUARTER.matcher(text).matches()
                        || (COMPACT.matcher(text).matches() && !text.matches("\\d+")));
    }

    /** Whether it is a date or a time in digits alone, such as 20260105. */
    public static boolean isInDigits(String text) {
        return text.matches("\\d{8,14}") && COMPACT.matcher(text).matches();
    }

    /** @throws RefusedException if it is no time */
    public Moment parse(String text) {
        boolean isCompact = unit == null
                && (text.startsWith("19") || text.startsWith("20"))
                && COMPACT.matcher(text).matches();
        double number = given == null && !isCompact
                ? (unit == null ? Numbers.parse(text, false) : Numbers.parseWithEitherMark(text))
                : Double.NaN;
        OptionalLong millis = Double.isNaN(number) ? OptionalLong.empty() : Epochs.millis(text, number, unit);
        if (millis.isPresent()) {
            return counted(millis.getAsLong());
        }
        try {
            return moment(given != null ? resolved(given.parse(Numbers.canonical(text))) : written(text));
        } catch (DateTimeException | ArithmeticException e) {
            throw new RefusedException("the time " + Names.quote(text) + complaint(text));
        }
    }

    /**
     * A time that stands in several fields: a date and a time of day; or a year, a month and so on, as far as given.
     *
     * @throws RefusedException if they are none
     */
    public Moment parse(List<String> parts) {
        String whole = String.join(" ", parts);
        if (isGivenWithHour) {
            return parse(whole);
        }
        boolean startsWithYear = given == null && YEAR.matcher(parts.get(0)).matches();
        int dateParts = startsWithYear ? Math.min(3, parts.size()) : 1;
        try {
            // As seconds, a count of days or a month would lie at the start of 1970.
            if (!startsWithYear
                    && given == null
                    && unit == null
                    && SMALL_NUMBER.matcher(parts.get(0)).matches()) {
                throw new DateTimeException(whole);
            }
            LocalDate date = startsWithYear
                    ? LocalDate.of(
                            DateText.whole(parts.get(0)),
                            DateText.month(parts.get(1)),
                            dateParts < 3 ? 1 : DateText.whole(parts.get(2)))
                    : parse(parts.get(0)).date();
            String timeOfDay = parts.stream()
                    .skip(dateParts)
                    .map(part -> part.length() == 1 ? "0" + part : part)
                    .collect(Collectors.joining(":"));
            return moment(timeOfDay.isEmpty() ? date.atStartOfDay(zone) : DateText.at(date, timeOfDay, zone));
        } catch (DateTimeException e) {
            throw new RefusedException("the time " + Names.quote(whole)
                    + " is neither a date and a time of day, nor a year, a month and so on");
        }
    }

    /** Whether it is a plain date, or one with the midnight that an export has added; or the pattern wants more of it. */
    public boolean lacksTimeOfDay(String text) {
        try {
            Moment moment = parse(text);
            return !isGivenWithHour
                    && (moment.millis + 1000L * moment.offsetSeconds)
                                    % Duration.ofDays(1).toMillis()
                            == 0;
        } catch (RefusedException e) {
            return isGivenWithHour;
        }
    }

    /** Whether a column with this name holds the values of one time, as in a table with a column for each year. */
    public static boolean isHeading(String name) {
        return HEADING_YEAR.matcher(name).matches()
                || isTerse(name)
                || isInDigits(name)
                || (looksLikeDate(name) && !DateText.isTimeOfDay(name));
    }

    /** @throws RefusedException if it is no time */
    public Moment parseHeading(String name) {
        Matcher year = HEADING_YEAR.matcher(name);
        return year.matches() ? moment(Year.parse(year.group(1)).atDay(1).atStartOfDay(zone)) : parse(name);
    }

    /** ISO 8601 is tried first, unless the text cannot be that: a failed try costs an exception. */
    private ZonedDateTime written(String text) {
        if (!YEAR.matcher(text).lookingAt()) {
            return DateText.parse(text, order, zone);
        }
        try {
            return resolved(ISO.parse(asIso(text)));
        } catch (DateTimeException e) {

            return DateText.parse(text, order, zone);
        }
    }

    private ZonedDateTime resolved(TemporalAccessor parsed) {
        LocalTime hour = parsed.isSupported(ChronoField.HOUR_OF_DAY)
                ? LocalTime.of(parsed.get(ChronoField.HOUR_OF_DAY), 0)
                : LocalTime.MIDNIGHT;
        ZoneId own = requireNonNullElse(
                parsed.query(TemporalQueries.offset()), requireNonNullElse(parsed.query(TemporalQueries.zone()), zone));
        return date(parsed)
                .atTime(requireNonNullElse(parsed.query(TemporalQueries.localTime()), hour))
                .atZone(own);
    }

    private static Moment moment(ZonedDateTime time) {
        return new Moment(time.toInstant().toEpochMilli(), time.getOffset().getTotalSeconds());
    }

    /** Days name a time on the wall's clock, and the other units one in UTC. */
    private Moment counted(long millis) {
        if (!Epochs.SERIAL.equals(unit) && !"days".equals(unit)) {
            return new Moment(millis, 0);
        }
        ZonedDateTime local =
                Instant.ofEpochMilli(millis).atZone(ZoneOffset.UTC).withZoneSameLocal(zone);
        return moment(local);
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
        Matcher compact = text.length() >= 8 && Character.isDigit(text.charAt(4)) ? COMPACT.matcher(text) : null;
        if (compact != null && compact.matches()) {
            return compact.replaceFirst(
                    compact.group(5) == null
                            ? "$1-$2-$3"
                            : compact.group(7) == null ? "$1-$2-$3T$5:$6$8" : "$1-$2-$3T$5:$6:$7$8");
        }
        return text.length() > 4 && text.charAt(4) == '/'
                ? text.replaceFirst("/", "-").replaceFirst("/", "-")
                : text;
    }

    private static LocalDate date(TemporalAccessor parsed) {
        if (parsed.isSupported(ChronoField.YEAR)
                && Stream.of(ChronoField.MONTH_OF_YEAR, ChronoField.DAY_OF_MONTH, IsoFields.QUARTER_OF_YEAR)
                        .noneMatch(parsed::isSupported)) {
            return Year.from(parsed).atDay(1);
        }
        boolean isMonth =
                !parsed.isSupported(ChronoField.DAY_OF_MONTH) && parsed.isSupported(ChronoField.MONTH_OF_YEAR);
        return isMonth ? YearMonth.from(parsed).atDay(1) : LocalDate.from(parsed);
    }

    private String complaint(String text) {
        if (given != null) {
            return " does not fit --time-format";
        }
        if (order != null && DateText.numbered(text) != null) {
            return " is no date that is written " + order.word();
        }
        return DAY_OR_MONTH_FIRST.matcher(text).matches()
                ? " may have the day or the month first: say which with --time-format day-first or month-first"
                : " is neither ISO 8601 nor a number of seconds or their parts (see --time-format)";
    }
}
