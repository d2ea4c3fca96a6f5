package io.otol.flink.internal.state;

import io.otol.flink.internal.migrate.EarlierRecords;
import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.util.Map;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * What the SQL function stores of a key. A function has no state apart from its keys, so each says what it was made with.
 *
 * @param structure the settings that must stay the same for the model to carry on
 * @param reached how far the partition's rows have come; null until one has had a time
 * @param group with a global model, the partition is a group, and this stands in place of the key's state
 */
public record SqlKey(
        KeyState state,
        Map<String, String> structure,
        @Nullable TrustedTime reached,
        @Nullable GroupState group) {
    public static final int FORMAT = 4;

    /**
     * Its bytes in a checkpoint. The serializer is part of the state's SQL type, which cannot migrate, so each value
     * opens with its own format.
     */
    public static final class Codec implements RecordCodec<SqlKey> {
        private static final int FIRST_WITH_TIME = 4;

        private final TrustedTime.Codec times = new TrustedTime.Codec();
        private final KeyStateCodec states = new KeyStateCodec();
        private final GroupState.Codec groups = new GroupState.Codec();

        @Override
        public boolean isImmutable() {
            return false;
        }

        @Override
        public SqlKey copy(SqlKey from) throws IOException {
            return new SqlKey(
                    states.copy(from.state),
                    from.structure,
                    from.reached == null ? null : times.copy(from.reached),
                    from.group == null ? null : groups.copy(from.group));
        }

        @Override
        public void write(SqlKey key, DataOutputView out) throws IOException {
            out.writeByte(FORMAT);
            Wire.writeMap(key.structure, out);
            states.write(key.state, out);
            out.writeBoolean(key.reached != null);
            if (key.reached != null) {
                times.write(key.reached, out);
            }
            if (key.group != null) {
                groups.write(key.group, out);
            }
        }

        @Override
        public SqlKey read(DataInputView in) throws IOException {
            int format = in.readByte();
            Wire.checkVersion(format, FORMAT);
            Map<String, String> structure = Wire.readMap(in, text -> text);
            return new SqlKey(
                    states.readFirst(EarlierRecords.parts(KeyState.class, format), in),
                    structure,
                    format >= FIRST_WITH_TIME && in.readBoolean() ? times.read(in) : null,
                    structure.containsKey(GroupExports.GROUPING) ? groups.read(in) : null);
        }
    }
}
