package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.Model;
import io.otol.flink.record.Event;
import org.jspecify.annotations.Nullable;

/**
 * One event as a model learned it.
 *
 * @param event only its example and its label count, and its label has a text only if that names one of many classes
 * @param forecast the one that a late label was charged to; else empty
 */
public record Lesson(Event event, byte[] forecast) {

    public static Lesson of(Example example, double label, @Nullable String className, @Nullable Forecast made) {
        return new Lesson(
                new Event(null, null, Event.NO_TIME, example, label, className, null),
                made == null ? Pending.NO_FORECAST : made.toBytes());
    }

    void teach(Model model) {
        Example example = requireNonNull(event.example());
        Forecast made = forecast.length == 0 ? null : Forecast.fromBytes(model.spec(), forecast);
        if (event.labelText() != null) {
            model.learn(example, event.labelText(), made);
        } else {
            model.learn(example, event.label(), made);
        }
    }
}
