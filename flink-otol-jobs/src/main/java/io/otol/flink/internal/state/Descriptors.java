package io.otol.flink.internal.state;

import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.serial.RecordType;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;

/** The learning operator's states that are also read from outside it. Checkpoints hold these names. */
public final class Descriptors {
    private Descriptors() {}

    public static ValueStateDescriptor<KeyState> model() {
        return new ValueStateDescriptor<>("model", new RecordSerializer<>(KeyStateCodec.class));
    }

    /** The bytes of a model that is stored apart from its {@link KeyState}. */
    static ValueStateDescriptor<byte[]> snapshot() {
        return new ValueStateDescriptor<>("model-snapshot", byte[].class);
    }

    /** With global models, Flink's key is the group, and these two stand in place of {@link #model()}. */
    public static ValueStateDescriptor<GroupState> group() {
        return new ValueStateDescriptor<>("group", new RecordSerializer<>(GroupState.Codec.class));
    }

    public static MapStateDescriptor<String, KeyState> members() {
        return new MapStateDescriptor<>("members", Types.STRING, new RecordType<>(KeyStateCodec.class));
    }

    /** A backtest's labels, as a binary heap by the time that each is due. */
    public static MapStateDescriptor<Long, Pending> delayed() {
        return new MapStateDescriptor<>("delayed", Types.LONG, new RecordType<>(Pending.Codec.class));
    }

    public static ListStateDescriptor<StoredSettings> settings() {
        return new ListStateDescriptor<>("settings", new RecordSerializer<>(StoredSettings.Codec.class));
    }

    public static ListStateDescriptor<Integer> keySpelling() {
        return new ListStateDescriptor<>(KeySpelling.STORED_NAME, Types.INT);
    }
}
