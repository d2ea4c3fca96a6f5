package io.otol.flink.internal.input.source;

import static io.otol.flink.internal.serial.Parts.INT;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.TEXT;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * What a checkpoint holds of a topic beside its readers' offsets.
 *
 * @param bounded by partition, those with an end: a reader forgets a partition that has reached it
 * @param spellings the field that each name in the options stood for when the job first ran
 */
record TopicState(KafkaSourceEnumState connector, Map<Integer, Bookmark> bounded, Map<String, String> spellings) {

    record Serializer(SimpleVersionedSerializer<KafkaSourceEnumState> connector)
            implements SimpleVersionedSerializer<TopicState> {
        private static final Part<List<Bookmark>> BOOKMARKS =
                Parts.list(INT, new Components<>(Bookmark.class, INT, LONG, LONG, TEXT));

        @Override
        public int getVersion() {
            return Bookmark.SplitSerializer.FIRST_OWN_VERSION;
        }

        @Override
        public byte[] serialize(TopicState state) throws IOException {
            DataOutputSerializer out = new DataOutputSerializer(256);
            SimpleVersionedSerialization.writeVersionAndSerialize(connector, state.connector, out);
            Wire.writeMap(state.spellings, out);
            BOOKMARKS.write(List.copyOf(state.bounded.values()), out);
            return out.getCopyOfBuffer();
        }

        @Override
        public TopicState deserialize(int version, byte[] bytes) throws IOException {
            Map<Integer, Bookmark> bounded = new HashMap<>();
            if (version < Bookmark.SplitSerializer.FIRST_OWN_VERSION) {
                KafkaSourceEnumState bare = connector.deserialize(version, bytes);
                bare.assignedSplits().stream()
                        .map(Bookmark::of)
                        .filter(bookmark -> bookmark.end() >= 0)
                        .forEach(bookmark -> bounded.put(bookmark.partition(), bookmark));
                return new TopicState(bare, bounded, Map.of());
            }
            Wire.checkVersion(version, getVersion());
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            KafkaSourceEnumState state = SimpleVersionedSerialization.readVersionAndDeSerialize(connector, in);
            Map<String, String> spellings = Wire.readMap(in, text -> text);
            BOOKMARKS.read(in).forEach(bookmark -> bounded.put(bookmark.partition(), bookmark));
            return new TopicState(state, bounded, spellings);
        }
    }
}
