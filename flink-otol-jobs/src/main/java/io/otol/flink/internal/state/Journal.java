package io.otol.flink.internal.state;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import java.util.ArrayList;
import java.util.List;

/** The few events that a model has learned since it was blank, or since its snapshot. They take far fewer bytes than the model. Immutable. */
record Journal(JournalHeader header, List<Lesson> lessons) {

    /** Most keys of a large population never get more. With 32 features so many take a fifth of a model of {@code auto}. */
    private static final int LONGEST_YOUTH = 5;

    /** Each read replays them all, and storing a model costs about as much as seven events. This many keep the sum lowest. */
    private static final int LONGEST = 3;

    boolean isYoung() {
        return header.blank.length > 0;
    }

    boolean isFull() {
        return lessons.size() >= (isYoung() ? LONGEST_YOUTH : LONGEST);
    }

    Journal plus(Lesson lesson) {
        List<Lesson> more = new ArrayList<>(lessons.size() + 1);
        more.addAll(lessons);
        more.add(lesson);
        return new Journal(header, more);
    }

    /** The model as it was after the last event, with the spec that it then had. A young key's needs no snapshot. */
    Model replay(LearnerSpec current, String key, byte[] snapshot) {
        Model model = Model.fromBytes(header.spec(current), key, isYoung() ? header.blank : snapshot, null);
        for (Lesson lesson : lessons) {
            lesson.teach(model);
        }
        return model;
    }
}
