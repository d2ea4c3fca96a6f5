package io.otol.flink.internal.input.source;

import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.io.Serializable;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.kafka.common.TopicPartition;

/**
 * Where a partition is being read.
 *
 * @param offset the next one, or one of the connector's marks for the earliest, the latest and the committed
 * @param end where a bounded job stops; else {@link #ENDLESS}
 * @param topicId of the topic that the offsets belong to; empty if that is not known
 */
public record Bookmark(int partition, long offset, long end, String topicId) implements Serializable {
    static final long ENDLESS = KafkaPartitionSplit.NO_STOPPING_OFFSET;
    static final long LATEST = -1;
    static final long EARLIEST = KafkaPartitionSplit.EARLIEST_OFFSET;
    static final long COMMITTED = KafkaPartitionSplit.COMMITTED_OFFSET;

    static Bookmark of(KafkaPartitionSplit split) {
        return new Bookmark(
                split.getPartition(),
                split.getStartingOffset(),
                split.getStoppingOffset().orElse(ENDLESS),
                split instanceof Split marked ? marked.topicId : "");
    }

    Bookmark inTopic(String id) {
        return new Bookmark(partition, offset, end, id);
    }

    KafkaPartitionSplit toSplit(String topic) {
        return new Split(topic, this);
    }

    private static final class Split extends KafkaPartitionSplit {
        private final String topicId;

        Split(String topic, Bookmark bookmark) {
            super(new TopicPartition(topic, bookmark.partition), bookmark.offset, bookmark.end);
            topicId = bookmark.topicId;
        }
    }

    /** The connector's own bytes, and the topic's id. */
    record SplitSerializer(SimpleVersionedSerializer<KafkaPartitionSplit> connector)
            implements SimpleVersionedSerializer<KafkaPartitionSplit> {
        /** Far above the connector's versions, which are those of format 1. */
        static final int FIRST_OWN_VERSION = 1000;

        @Override
        public int getVersion() {
            return FIRST_OWN_VERSION;
        }

        @Override
        public byte[] serialize(KafkaPartitionSplit split) throws IOException {
            DataOutputSerializer out = new DataOutputSerializer(128);
            SimpleVersionedSerialization.writeVersionAndSerialize(connector, split, out);
            Wire.writeText(of(split).topicId, out);
            return out.getCopyOfBuffer();
        }

        @Override
        public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
            if (version < FIRST_OWN_VERSION) {
                return connector.deserialize(version, bytes);
            }
            Wire.checkVersion(version, getVersion());
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            KafkaPartitionSplit split = SimpleVersionedSerialization.readVersionAndDeSerialize(connector, in);
            return of(split).inTopic(Wire.readText(in)).toSplit(split.getTopic());
        }
    }
}
