package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Survey;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.text.Epochs;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the time of an input for which none is named, and whether a file has its newest rows first. */
final class TimeColumn {
    /** A number is a date only under such a name. */
    private static final Pattern DATE_NAME = Pattern.compile("(.*date|datetime|day|time(stamp)?|datum)");

    private static final double MOSTLY = 0.9;
    private static final int FEWEST_STEPS = 2;

    /** Dates in no order that lie further apart, as birthdays do, say nothing of when an event happened. */
    private static final long WIDEST_UNORDERED_SPAN = Duration.ofDays(3653).toMillis();

    private final String input;
    private final Survey survey;

    private final Consumer<String> notes;
    private Schema schema;

    TimeColumn(String input, Survey survey, Schema schema, Consumer<String> notes) {
        this.input = input;
        this.survey = survey;
        this.schema = schema;
        this.notes = notes;
    }

    /** In a file, whose first records are always the same, the only column of dates becomes the time. */
    Schema settle() {
        List<String> candidates = candidates();
        if (candidates.size() > 1) {
            notes.accept(input + " has dates in " + Names.list(candidates, 4)
                    + ": name one with --time to learn its seasons");
        } else if (candidates.size() == 1) {
            take(candidates.get(0));
        }
        Survey.Column column = timeColumn();
        if (column != null && !schema.hasFirstRules()) {
            if (isSerial(column)) {
                schema = schema.with(schema.values().withTimeFormat(Epochs.SERIAL));
                notes.accept("the times of " + input
                        + " are read as a spreadsheet's serial dates; --time-format seconds says otherwise");
            }
            schema = schema.with(
                    Schema.Trait.NEWEST_FIRST, !schema.has(Schema.Trait.HOLDS_ONLY_LABELS) && falls(read(column)));
        }
        return schema;
    }

    private boolean isSerial(Survey.Column column) {
        double[] numbers = column.all().stream()
                .mapToDouble(Numbers::parseWithEitherMark)
                .filter(Double::isFinite)
                .toArray();
        return schema.values().timeFormat() == null
                && 2 * numbers.length > column.all().size()
                && Arrays.stream(numbers).allMatch(Epochs::looksSerial);
    }

    /** What a topic holds depends on when it is looked at, so there the user must say. */
    void suggest() {
        Survey.Column column = timeColumn();
        if (column != null && isSerial(column)) {
            notes.accept("the times of " + input
                    + " are read as seconds, but look like a spreadsheet's dates: --time-format serial reads them so");
        }
        List<String> candidates = candidates();
        if (!candidates.isEmpty()) {
            notes.accept("--time " + candidates.get(0) + " would learn the seasons of " + input);
        }
    }

    /** @throws UsageException if an option needs a time, and the records that there are have none */
    void require(String option) {
        if (!survey.columns.isEmpty() && !schema.isGiven(Role.TIME) && timeColumn() == null) {
            throw new UsageException(
                    option + " needs a time, and " + input + " shows none: name its field with --time");
        }
    }

    private Survey.@Nullable Column timeColumn() {
        return schema.readsTime() ? survey.columns.get(schema.field(Role.TIME)) : null;
    }

    private List<String> candidates() {
        if (schema.rules() == ReadingRules.FIRST
                || schema.has(Schema.Trait.IGNORES_TIME)
                || schema.has(Schema.Trait.HOLDS_ONLY_LABELS)
                || schema.isGiven(Role.TIME)
                || timeColumn() != null) {
            return List.of();
        }
        return survey.columns.entrySet().stream()
                .filter(column -> schema.roleOf(column.getKey()) == null
                        && !column.getKey().isEmpty()
                        && !schema.lists(schema.fields().ignored(), column.getKey())
                        && schema.kindOf(column.getKey(), Kind.UNKNOWN) == Kind.UNKNOWN
                        && holdsDates(column.getKey(), column.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private boolean holdsDates(String name, Survey.Column column) {
        return Typing.kind(column, schema) == Kind.DATE
                || Format.most(column.texts, Times::isTerse)
                || (DATE_NAME.matcher(Names.loose(name)).matches()
                        && (isSerial(column) || Format.most(column.all(), Times::isInDigits)));
    }

    private void take(String name) {
        Survey.Column column = requireNonNull(survey.columns.get(name));
        long[] times = read(column);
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
        }
    }

    private long[] read(Survey.Column column) {
        Times times =
                isSerial(column) ? new Times(Epochs.SERIAL, schema.values().zone(), true) : schema.times();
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
