package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class YoungModelsTest {
    private static final LearnerSpec SPEC = LearnerSpec.builder().build();
    private final ModelStore models = new ModelStore(SPEC, null, null, dropped -> Assertions.fail(dropped.reason()));

    private final YoungModels young = new YoungModels();

    private Key keyWith(int events) {
        Key key = new Key("k", new KeyState(), null);
        for (int i = 0; i < events; i++) {
            models.learn(key, Example.of(Features.of(i, 1)), 2 * i, null, null);
            young.note(key.state());
        }
        return key;
    }

    @Test
    void anEarlierYoungKeyGivesUpItsModelAndGetsTheSameBackWhileAnOlderKeyKeepsItsOwn() {
        Key early = keyWith(4);
        byte[] model = models.bytes(early);
        Key older = keyWith(6);
        IntStream.range(1, YoungModels.MOST).forEach(any -> keyWith(1));
        assertThat(early.state().model.model).isNotNull();

        keyWith(1);

        assertThat(early.state().model.model).isNull();
        assertThat(older.state().model.model).isNotNull();
        assertThat(models.bytes(early)).isEqualTo(model);
    }
}
