package io.otol.flink.internal.input.schema;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Times;
import io.otol.flink.record.Event;
import io.otol.flink.record.Keys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The labels of a record that has several: one for each target, or with {@code --wide} one for each time. */
public final class RowLabels {
    private final Schema schema;
    private final Times times;
    private final List<Cell> cells = new ArrayList<>();

    /** @param problem why the value is no label, or null */
    private record Cell(
            Field field,
            double label,
            @Nullable String text,
            @Nullable String problem) {}

    RowLabels(Schema schema) {
        this.schema = schema;
        times = schema.times();
    }

    void clear() {
        cells.clear();
    }

    void add(Field field, double label, @Nullable String text) {
        // A wide table has a cell for every time, whether or not its row has a value.
        if (!Double.isNaN(label) || !schema.has(Schema.Trait.WIDE)) {
            cells.add(new Cell(field, label, text, null));
        }
    }

    void refuse(Field field, @Nullable String problem) {
        cells.add(new Cell(field, Double.NaN, null, problem));
    }

    /**
     * The row's event for each label, the oldest first. A cell that cannot be read costs only its own event.
     *
     * @throws RefusedException if the row has none at all
     */
    public List<Event> spread(Event row, Consumer<String> rejections) {
        if (cells.isEmpty()) {
            throw new RefusedException("the record has no value in any of its targets");
        }
        List<Event> events = new ArrayList<>();
        for (Cell cell : cells) {
            try {
                events.add(event(row, cell));
            } catch (RefusedException e) {
                rejections.accept("in " + Names.quote(cell.field.path) + ", " + e.getMessage());
            }
        }
        events.sort(Comparator.comparingLong(Event::time));
        return events;
    }

    private Event event(Event row, Cell cell) {
        if (cell.problem != null) {
            throw new RefusedException(cell.problem);
        }
        Example example = requireNonNull(row.example());
        String key = requireNonNull(row.key());
        if (schema.has(Schema.Trait.WIDE)) {
            Times.Moment time = times.parseHeading(cell.field.path);
            return labelled(row, null, example.withTime(time.millis(), time.offsetSeconds()), cell)
                    .withTime(time.millis());
        }
        List<String> values = new ArrayList<>(
                key.equals(Event.NO_KEY)
                        ? List.of()
                        : schema.fields().parts().containsKey(Role.KEY) ? Keys.split(key) : List.of(key));
        values.add(cell.field.path);
        return labelled(row, row.id(), example, cell).withKey(Keys.join(values));
    }

    private static Event labelled(Event row, @Nullable String id, Example example, Cell cell) {
        return new Event(
                row.key(), id, row.time(), example, cell.label, cell.text, row.origin(), row.kept(), row.group());
    }
}
