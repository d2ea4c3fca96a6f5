package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.text.DateOrder;
import io.otol.flink.internal.text.DateText;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the time of an input for which none is named, and whether a file has its newest rows first. */
final class TimeColumn {
    /** A number is a date only under such a name. */
    private static final Pattern DATE_NAME = Pattern.compile("(.*date|datetime|day|time(stamp)?|datum)");

    private static final Pattern CLOCK_NAME = Pattern.compile(
            "(start|begin|local|event|order|transaction)?(time|hour|hr)(ofday|utc|local)?|(uhr)?zeit|heure|hora|ora|tijd");

    private static final double MOSTLY = 0.9;
    private static final int FEWEST_STEPS = 2;

    /** Dates in no order that lie further apart, as birthdays do, say nothing of when an event happened. */
    private static final long WIDEST_UNORDERED_SPAN = Duration.ofDays(3653).toMillis();

    private final String input;
    private final Survey survey;

    private final Consumer<String> notes;
    private final boolean isWanted;
    private Schema schema;

    /** @param isWanted whether an option is of no use without a time */
    TimeColumn(String input, Survey survey, Schema schema, boolean isWanted, Consumer<String> notes) {
        this.isWanted = isWanted;
        this.input = input;
        this.survey = survey;
        this.schema = schema;
        this.notes = notes;
    }

    /** In a file, whose first records are always the same, the only column of dates becomes the time. */
    Schema settle(Sample.Opener opener) {
        TimeSpelling spelling = new TimeSpelling(input, survey, opener);
        if (schema.has(Schema.Trait.WIDE)) {
            adopt(spelling.ofHeadings(schema));
            return schema;
        }
        List<String> candidates = candidates();
        if (timeColumn() != null) {
            List<String> fields = schema.fields().of(Role.TIME);
            adopt(spelling.of(fields.get(0), fields.size() == 1, schema));
            joinTimeOfDay();
        } else if (candidates.size() > 1) {
            notes.accept(input + " has dates in " + Names.list(candidates, 4)
                    + ": name one with --time to learn its seasons");
        } else if (candidates.size() == 1) {
            take(candidates.get(0), spelling.of(candidates.get(0), true, schema));
        }
        Survey.Column column = timeColumn();
        boolean hasOnlyDates = column != null
                && schema.fields().of(Role.TIME).size() == 1
                && Set.copyOf(column.all()).size() > 1
                && column.all().stream().allMatch(schema.times()::lacksTimeOfDay);
        return schema.with(Schema.Trait.ONLY_DATES, hasOnlyDates);
    }

    /** No part of a file is learned under a guess, so times that are needed and cannot be read stop the run. */
    private void adopt(TimeSpelling.Finding found) {
        if (found.isOpen() && (schema.insistsOnTime() || isWanted || schema.has(Schema.Trait.WIDE))) {
            throw new UsageException(input + ": " + found.note());
        }
        if (found.format() != null) {
            schema = schema.with(schema.values().withTimeFormat(found.format()));
        }
        if (found.note() != null) {
            notes.accept(found.note());
        }
    }

    /** Beside a column of plain dates, the first with times of day belongs to it, unless that is a measure such as a lap time. */
    private void joinTimeOfDay() {
        List<String> fields = schema.fields().of(Role.TIME);
        List<String> dates = requireNonNull(timeColumn()).all();
        if (fields.size() > 1 || !Format.most(dates, schema.times()::lacksTimeOfDay)) {

            return;
        }
        survey.columns.keySet().stream()
                .filter(name -> isFree(name)
                        && holdsTimesOfDay(name)
                        && (CLOCK_NAME.matcher(Names.loose(name)).matches() || repeatsDates(dates)))
                .findFirst()
                .ifPresent(name -> {
                    schema = schema.with(schema.fields().withParts(Role.TIME, List.of(fields.get(0), name)));
                    notes.accept(Names.quote(fields.get(0)) + " and " + Names.quote(name)
                            + " are joined as the time; --ignore leaves the second out");
                });
    }

    /** More often than the keys would explain. */
    private boolean repeatsDates(List<String> dates) {
        long keys = schema.fields().of(Role.KEY).stream()
                .flatMap(name -> Stream.ofNullable(survey.columns.get(name)))
                .mapToLong(column -> Set.copyOf(column.all()).size())
                .reduce(1, (a, b) -> a * b);
        return dates.size() > 1.5 * keys * Set.copyOf(dates).size();
    }

    private boolean holdsTimesOfDay(String name) {
        List<String> values = requireNonNull(survey.columns.get(name)).all();
        // A bare hour is a feature, except in buckets, which have none.
        String bare = schema.has(Schema.Trait.BUCKETED) ? "\\d\\d?(\\.\\d\\d\\.\\d\\d)?" : "\\d\\d?\\.\\d\\d\\.\\d\\d";
        return Format.most(values, DateText::isTimeOfDay)
                || (CLOCK_NAME.matcher(Names.loose(name)).matches() && Format.most(values, text -> text.matches(bare)));
    }

    private boolean isFree(String name) {
        return schema.roleOf(name) == null
                && !name.isEmpty()
                && !schema.lists(schema.fields().ignored(), name)
                && schema.kindOf(name, Kind.UNKNOWN) == Kind.UNKNOWN;
    }

    private boolean isSerial(Survey.Column column) {
        return schema.values().timeFormat() == null && TimeSpelling.isSerial(column);
    }

    /** What a topic holds depends on when it is looked at, so there the user must say. */
    void suggest() {
        Survey.Column column = timeColumn();
        if (column != null && isSerial(column)) {
            notes.accept("the times of " + input
                    + " are read as seconds, but look like a spreadsheet's dates: --time-format serial reads them so");
        }
        if (column != null
                && schema.values().timeFormat() == null
                && schema.fields().of(Role.TIME).size() == 1) {
            DigitTimes.of(column)
                    .ifPresent(form -> notes.accept("the times of " + input + " are read as seconds, but look like "
                            + form.meaning + ": --time-format " + form.pattern + " reads them so"));
        }
        List<String> candidates = candidates();
        if (!candidates.isEmpty()) {
            notes.accept("--time " + candidates.get(0) + " would learn the seasons of " + input);
        }
    }

    /** @throws UsageException if an option needs a time, and the records that there are have none */
    void require(String option) {
        if (!survey.columns.isEmpty()
                && !schema.has(Schema.Trait.WIDE)
                && !schema.isGiven(Role.TIME)
                && timeColumn() == null) {
            boolean isEmpty = survey.columns.values().stream()
                    .allMatch(column -> column.all().isEmpty());
            throw new UsageException(option + " needs a time, and " + input
                    + (isEmpty ? " has no rows to show one" : " shows none") + ": name its field with --time");
        }
    }

    boolean isKnown() {
        return timeColumn() != null || schema.has(Schema.Trait.WIDE);
    }

    private Survey.@Nullable Column timeColumn() {
        List<String> fields = schema.fields().of(Role.TIME);
        return schema.readsTime() && !fields.isEmpty() ? survey.columns.get(fields.get(0)) : null;
    }

    private List<String> candidates() {
        if (schema.has(Schema.Trait.IGNORES_TIME)
                || schema.has(Schema.Trait.WIDE)
                || schema.has(Schema.Trait.HOLDS_ONLY_LABELS)
                || schema.isGiven(Role.TIME)
                || timeColumn() != null) {
            return List.of();
        }
        return survey.columns.entrySet().stream()
                .filter(column -> isFree(column.getKey())
                        && !holdsTimesOfDay(column.getKey())
                        && holdsDates(column.getKey(), column.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private boolean holdsDates(String name, Survey.Column column) {
        return Typing.kind(column, schema) == Kind.DATE
                || Format.most(column.texts, Times::isTerse)
                || (DATE_NAME.matcher(Names.loose(name)).matches()
                        && (isSerial(column)
                                || Format.most(column.all(), Times::isInDigits)
                                || DigitTimes.of(column).equals(Optional.of(DigitTimes.HOURS))));
    }

    private void take(String name, TimeSpelling.Finding found) {
        if (found.isOpen()) {
            adopt(new TimeSpelling.Finding(
                    null, Names.quote(name) + " is not taken as the time, since " + found.note()));
            boolean falls = Arrays.stream(DateOrder.values())
                    .allMatch(order -> falls(read(
                            requireNonNull(survey.columns.get(name)),
                            schema.with(schema.values().withTimeFormat(order.word())))));
            schema = schema.with(Schema.Trait.NEWEST_FIRST, falls);
            return;
        }
        Survey.Column column = requireNonNull(survey.columns.get(name));
        long[] times = read(
                column,
                found.format() == null ? schema : schema.with(schema.values().withTimeFormat(found.format())));
        LongSummaryStatistics range =
                Arrays.stream(times).filter(time -> time != Event.NO_TIME).summaryStatistics();
        if (2 * range.getCount()
                <= column.all().stream().filter(text -> !schema.isMissing(text)).count()) {
            notes.accept(Names.quote(name)
                    + " is not taken as the time, since it is not in ISO 8601: --time-format says how to read it");
        } else if (range.getMax() - range.getMin() > WIDEST_UNORDERED_SPAN
                && !falls(times)
                && !rises(times)
                && schema.timeNeededBy() == null) {
            notes.accept(Names.quote(name)
                    + " is not taken as the time, since its dates span decades in no order; --time says otherwise");
        } else {
            schema = schema.with(schema.fields().withRole(Role.TIME, name));
            notes.accept(Names.quote(name) + " is taken as the time; --time none leaves it out");
            adopt(found);
            joinTimeOfDay();
        }
    }

    private static long[] read(Survey.Column column, Schema schema) {
        Times times = schema.times();
        return column.all().stream()
                .mapToLong(text -> {
                    try {
                        return times.parse(text).millis();
                    } catch (RefusedException e) {
                        return Event.NO_TIME;
                    }
                })
                .toArray();
    }

    private static boolean falls(long[] times) {
        return mostlyMoves(times, -1);
    }

    private static boolean rises(long[] times) {
        return mostlyMoves(times, 1);
    }

    /** Not always: where one key's rows follow another's, the times start again. */
    private static boolean mostlyMoves(long[] all, int direction) {
        long[] times = Arrays.stream(all).filter(time -> time != Event.NO_TIME).toArray();
        int[] moves = IntStream.range(1, times.length)
                .map(i -> Long.compare(times[i], times[i - 1]))
                .filter(move -> move != 0)
                .toArray();
        return moves.length >= FEWEST_STEPS
                && Arrays.stream(moves).filter(move -> move == direction).count() >= MOSTLY * moves.length;
    }
}
