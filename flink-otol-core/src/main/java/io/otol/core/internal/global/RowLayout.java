package io.otol.core.internal.global;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Items;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.tree.SampledTrees;
import io.otol.core.part.Holidays;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lays out a group's events. Each of its first fields has two columns: a number has its value and its distance from the key's usual
 * one, and a category has its code and its weight in the linear model.
 */
final class RowLayout {

    final boolean[] categorical = new boolean[SampledTrees.WIDEST];

    private final @Nullable Holidays holidays;
    private final Map<String, Field> fields = new LinkedHashMap<>();
    private int numbers;

    private static final class Field {
        final long hash;

        /** −1 if there was none left. */
        final int column;

        /** Its place among the numbers; −1 for a category. */
        final int number;

        final NumberScale scale = new NumberScale();
        final Map<String, Integer> codes = new LinkedHashMap<>();

        Field(String name, int column, int number) {
            hash = Hashing.of(name);
            this.column = column;
            this.number = number;
        }
    }

    RowLayout(@Nullable Holidays holidays) {
        this.holidays = holidays;
        categorical[FixedColumn.WEEKDAY.at()] = true;
    }

    /** @param learns whether the event may add fields and codes, and move the scales */
    void fill(Encoded inputs, Question question, boolean learns) {
        inputs.clear();
        Fields event = question.fields();
        for (int i = 0; i < event.values().length; i++) {
            String name = UsualFields.nameOf(event, i);
            String category = UsualFields.categoryOf(event, i);
            double value = event.values()[i];
            if (category != null) {
                category(inputs, name, category, learns);
            } else if (event.sparse() && Math.abs(value) > 0) {
                inputs.term(Hashing.of(name), Math.copySign(StrictMath.log1p(Math.abs(value)), value), -1);
            } else if (!event.sparse() && !Double.isNaN(value)) {
                number(
                        inputs,
                        field(name, true, learns),
                        value,
                        question.profile().usual.mean(name, i),
                        learns);
            }
        }
        for (Items bag : event.bags()) {
            double share = Term.shareAmong(bag.items().size());
            long field = Hashing.of(bag.name());
            bag.items().forEach(item -> inputs.term(field + Hashing.mix(Hashing.of(item)), share, -1));
        }
        if (question.key().indexOf(',') >= 0) {
            keyFields(inputs, question.key(), learns);
        }
        if (question.moment() != null) {
            calendar(inputs, question.moment().local());
        }
        inputs.useNumbers(numbers);
    }

    /** Commas part a key's fields, unless a backslash escapes them. */
    private void keyFields(Encoded inputs, String key, boolean learns) {
        int field = 1;
        int from = 0;
        boolean isEscaped = false;
        for (int at = 0; at <= key.length(); at++) {
            if (at == key.length() || (key.charAt(at) == ',' && !isEscaped && field < UsualFields.MOST_FIELDS)) {
                category(inputs, "(key field " + field + ")", Slot.shorten(key.substring(from, at)), learns);
                field++;
                from = at + 1;
            } else {
                isEscaped = !isEscaped && key.charAt(at) == '\\';
            }
        }
    }

    /** Null if it is not known, or is known as the other kind. */
    private @Nullable Field field(String name, boolean isNumber, boolean learns) {
        Field field = fields.get(name);
        if (field == null && learns && fields.size() < UsualFields.MOST_KNOWN) {
            field = add(name, isNumber);
        }
        return field != null && isNumber == (field.number >= 0) ? field : null;
    }

    private Field add(String name, boolean isNumber) {
        Field field = new Field(
                name,
                fields.size() < UsualFields.MOST_FIELDS ? FixedColumn.COUNT + 2 * fields.size() : -1,
                isNumber ? numbers++ : -1);
        fields.put(name, field);
        if (field.column >= 0) {
            categorical[field.column] = !isNumber;
        }
        return field;
    }

    private static void number(Encoded inputs, @Nullable Field field, double value, double usual, boolean learns) {
        if (field == null) {
            return;
        }
        if (learns) {
            field.scale.add(value);
        }
        if (field.column >= 0) {
            inputs.row[field.column] = (float) value;
            inputs.row[field.column + 1] = (float) (value - usual);
        }
        int place = FixedColumn.LINEAR + 2 * field.number;
        if (place < Encoded.DENSE) {
            inputs.dense[place] = field.scale.standardised(value);
            inputs.dense[place + 1] = field.scale.scaled(value - usual);
        } else {
            inputs.term(field.hash, field.scale.standardised(value), -1);
        }
    }

    private void category(Encoded inputs, String name, String value, boolean learns) {
        Field field = field(name, false, learns);
        boolean hasColumn = field != null && field.column >= 0;
        if (field != null && hasColumn) {
            if (learns && field.codes.size() < SampledTrees.CODES - 1) {
                field.codes.putIfAbsent(value, field.codes.size() + 1);
            }
            inputs.row[field.column] = field.codes.getOrDefault(value, 0);
        }
        inputs.term(
                (field == null ? Hashing.of(name) : field.hash) + Hashing.mix(Hashing.of(value)),
                1,
                field != null && hasColumn ? field.column + 1 : -1);
    }

    private void calendar(Encoded inputs, long local) {
        LocalDate date = Cadence.date(local);
        float hour = Math.floorMod(local, Cadence.DAY) / (float) Cadence.HOUR;
        inputs.row[FixedColumn.HOUR.at()] = hour;
        inputs.row[FixedColumn.WEEKDAY.at()] = date.getDayOfWeek().getValue();
        inputs.row[FixedColumn.DAY_OF_MONTH.at()] = date.getDayOfMonth();
        inputs.row[FixedColumn.DAY_OF_YEAR.at()] = date.getDayOfYear();
        inputs.term(hashOf(FixedColumn.HOUR, (int) hour), 1, -1);
        inputs.term(hashOf(FixedColumn.WEEKDAY, date.getDayOfWeek().getValue()), 1, -1);
        inputs.term(hashOf(FixedColumn.DAY_OF_YEAR, date.getMonthValue()), 1, -1);
        if (holidays != null) {
            inputs.row[FixedColumn.HOLIDAY.at()] = 0;
            // The eve and the day after are unusual too; the day itself counts most, and comes last.
            for (int days : new int[] {1, -1, 0}) {
                String name = holidays.nameOn(date.plusDays(days));
                if (name != null) {
                    inputs.row[FixedColumn.HOLIDAY.at()] = days == 0 ? 2 : days;
                    inputs.term(hashOf(FixedColumn.HOLIDAY, days), 1, -1);
                    inputs.term(hashOf(FixedColumn.HOLIDAY, days) + Hashing.of(name), 1, -1);
                }
            }
        }
    }

    private static long hashOf(FixedColumn column, int value) {
        return Hashing.mix(Hashing.mix(column.at()) + value);
    }

    /** Adds up what the columns do, by field. */
    Map<String, Double> drivers(double[] effects) {
        Map<String, Double> drivers = new HashMap<>();
        for (FixedColumn column : FixedColumn.values()) {
            drivers.merge(column.driver(), effects[column.at()], Double::sum);
        }
        fields.forEach((name, field) ->
                drivers.put(name, field.column < 0 ? 0 : effects[field.column] + effects[field.column + 1]));
        return drivers;
    }

    void transfer(StateStream state) {
        Iterator<String> names = fields.keySet().iterator();
        for (int left = state.length(fields.size()); left > 0; left--) {
            String name = state.text(state.isReading ? "" : names.next());
            Field known = fields.get(name);
            boolean isNumber = state.flag(known != null && known.number >= 0);
            Field field = known != null ? known : add(name, isNumber);
            field.scale.transfer(state);
            // A category's code is its place in this order.
            state.each(field.codes, "", state::text, () -> field.codes.size() + 1, code -> code);
        }
    }
}
