package io.otol.flink.internal.state;

import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.List;

/**
 * The few events that a model has learned since its snapshot, or since it was new. They take far fewer bytes than the model. Immutable.
 *
 * @param settings those that the events were learned with, as {@link JournalSettings} packs them
 */
record Journal(byte[] settings, List<Lesson> lessons) {
    /**
     * @param event only its example and its label count, and its label has a text only if that names one of many classes
     * @param forecast the one that a late label was charged to; else empty
     */
    record Lesson(Event event, byte[] forecast) {}

    Journal plus(Lesson lesson) {
        List<Lesson> more = new ArrayList<>(lessons);
        more.add(lesson);
        return new Journal(settings, more);
    }
}
