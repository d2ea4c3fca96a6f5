package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import org.jspecify.annotations.Nullable;

/** Tells a model an event's label, and the user its prediction, each in the form that the task has. */
record Labels(Task task) {

    /** Null unless there are many classes. */
    @Nullable
    String className(double label, @Nullable String text) {
        return task == Task.MULTICLASS ? name(label, text) : null;
    }

    /** @throws RefusedException if the model would refuse the event's label */
    double loss(Forecast forecast, Event event) {
        return task == Task.MULTICLASS
                ? forecast.loss(name(event.label(), event.labelText()))
                : forecast.loss(event.label());
    }

    Prediction prediction(String key, ClassNames names, Event event, Forecast forecast, double loss, double anomaly) {
        boolean isOfMany = task == Task.MULTICLASS;
        return new Prediction(
                key,
                event.id(),
                event.time(),
                forecast.t(),
                isOfMany ? Double.NaN : forecast.prediction(),
                isOfMany ? Double.NaN : forecast.probability(),
                task == Task.CLASSIFICATION ? names.spell(forecast.prediction() > 0) : forecast.label(),
                forecast.lower(),
                forecast.upper(),
                isOfMany ? Double.NaN : event.label(),
                !isOfMany ? event.labelText() : event.hasLabel() ? name(event.label(), event.labelText()) : null,
                loss,
                forecast.probabilities(),
                event.kept(),
                forecast.quantiles(),
                anomaly);
    }

    /** Of one of many classes. A number stands for the class of its own name. */
    static String name(double label, @Nullable String text) {
        return text != null ? text : ClassLabels.spelling(Double.toString(label));
    }

    /** The event as its key keeps it, with this example and this label. */
    static Event with(Event event, @Nullable Example example, double label, @Nullable String text) {
        return new Event(
                event.key(), event.id(), event.time(), example, label, text, event.origin(), event.kept(), null);
    }
}
