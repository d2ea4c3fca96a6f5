package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

/** What is written for a key of {@code auto} with 32 features, on a backend that stores bytes. */
class KeyStatesTest {
    private static final LearnerSpec SPEC = LearnerSpec.builder().build();

    private final Bytes<KeyState> main = new Bytes<>(Descriptors.model());
    private final Bytes<byte[]> snapshot = new Bytes<>(Descriptors.snapshot());
    private final KeyStates states = new KeyStates(main, snapshot, false);
    private final List<Rejection> dropped = new ArrayList<>();
    private final ModelStore models = new ModelStore(SPEC, null, null, dropped::add);
    private final Random random = new Random(1);

    private static final class Bytes<T> implements ValueState<T> {
        private final TypeSerializer<T> serializer;
        byte[] held;
        int writes;

        Bytes(ValueStateDescriptor<T> descriptor) {
            descriptor.initializeSerializerUnlessSet(new ExecutionConfig());
            serializer = descriptor.getSerializer();
        }

        @Override
        public T value() throws IOException {
            return held == null ? null : InstantiationUtil.deserializeFromByteArray(serializer, held);
        }

        @Override
        public void update(T value) throws IOException {
            held = InstantiationUtil.serializeToByteArray(serializer, value);
            writes++;
        }

        @Override
        public void clear() {
            held = null;
        }
    }

    private void learn(int events) throws IOException {

        for (int i = 0; i < events; i++) {
            KeyState state = main.held == null ? new KeyState() : states.get();
            models.learn(key(state), Example.of(Features.of(random.doubles(32).toArray())), i, null, null);
            states.put(state);
        }
    }

    @Test
    void afterFiveEventsItTakesAtMostTwoKilobytes() throws IOException {
        learn(5);

        assertThat(main.held).hasSizeLessThanOrEqualTo(2048);
        assertThat(snapshot.held).isNull();
        assertThat(models.read(key(states.get())).rounds()).isEqualTo(5);
    }

    @Test
    void laterMostEventsWriteNoModel() throws IOException {
        learn(100);

        assertThat(snapshot.writes).isBetween(1, 25);
        assertThat(main.held.length).isLessThan(snapshot.held.length / 4);
        assertThat(models.read(key(states.get())).rounds()).isEqualTo(100);
    }

    @Test
    void anEventThatTeachesNothingWritesNoModel() throws IOException {
        learn(20);
        int writes = snapshot.writes;

        for (int i = 0; i < 10; i++) {
            KeyState state = states.get();
            models.read(key(state)).predict(Example.of(Features.of(new double[32])));
            states.put(state);
        }

        assertThat(snapshot.writes).isEqualTo(writes);
        assertThat(main.held).hasSizeLessThan(2048);
    }

    @Test
    void aSnapshotGoesWithItsModel() throws IOException {
        learn(20);
        KeyState state = states.get();

        state.discardModel();
        states.put(state);

        assertThat(snapshot.held).isNull();
        assertThat(states.get().hasModel()).isFalse();
    }

    @Test
    void andWithItsKey() throws IOException {
        learn(20);

        states.remove();

        assertThat(snapshot.held).isNull();
        assertThat(states.get()).isNull();
    }

    @Test
    void anEditIsStored() throws IOException {
        learn(7);
        KeyState state = states.get();
        models.edit(key(state)).learn(Example.of(Features.of(new double[32])), 1);
        states.put(state);
        assertThat(models.read(key(states.get())).rounds()).isEqualTo(8);
    }

    @Test
    void anEventOfTheJournalThatIsNowRefusedIsDroppedOnceAndTheKeyGoesOn() throws IOException {
        learn(3);
        KeyState stored = states.get();
        stored.model.journal = stored.model.journal.plus(
                new Journal.Lesson(Event.labelled("k", Features.of(new double[32]), 1e99), Pending.NO_FORECAST));
        states.put(stored);
        learn(2);
        assertThat(models.read(key(states.get())).rounds()).isEqualTo(5);
        assertThat(dropped).singleElement().matches(one -> one.reason().contains("beyond the limit"));
    }

    private static Key key(KeyState state) {
        return new Key("k", state, null);
    }
}
