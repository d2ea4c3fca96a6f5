package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class YoungModelsTest {
    private static final LearnerSpec SPEC = LearnerSpec.builder().build();
    private static final JournalHeader HEADER =
            JournalHeader.of(SPEC).startingFrom(SPEC.newModel("k").toBytes(null));

    private final YoungModels young = new YoungModels();

    private ModelSlot keyWith(int events) {
        ModelSlot slot = new ModelSlot();
        slot.get(SPEC, "k", null);
        slot.startJournal(HEADER);
        for (int i = 0; i < events; i++) {
            Example example = Example.of(Features.of(i, 1));
            slot.get(SPEC, "k", null).learn(example, 2 * i);
            if (slot.takesLesson()) {
                slot.learned(Lesson.of(example, 2 * i, null, null), HEADER);
            } else {
                slot.changed();
            }
            young.note(slot);
        }
        return slot;
    }

    @Test
    void anEarlierYoungKeyGivesUpItsModelAndGetsTheSameBackWhileAnOlderKeyKeepsItsOwn() {
        ModelSlot early = keyWith(4);
        byte[] model = early.get(SPEC, "k", null).toBytes(null);
        ModelSlot older = keyWith(6);
        IntStream.range(1, YoungModels.MOST).forEach(any -> keyWith(1));
        assertThat(early.isUnread()).isFalse();

        keyWith(1);

        assertThat(early.isUnread()).isTrue();
        assertThat(older.isUnread()).isFalse();
        assertThat(early.get(SPEC, "k", null).toBytes(null)).isEqualTo(model);
    }
}
