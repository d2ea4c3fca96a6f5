package io.otol.flink.internal.state;

import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** One group's global model and bookkeeping. The model stays as bytes until asked for, as a key's does. */
public final class GroupState {
    private static final byte[] NO_MODEL = {};

    /** Of the heap that says which key has something to learn next. */
    public final DelayCursor agenda = new DelayCursor();

    public final LastEventTime lastEvent = new LastEventTime();

    /** Nothing on the agenda is due before this. */
    public long nextDue = Long.MAX_VALUE;

    /** The latest of its events' times. */
    public long clock = Long.MIN_VALUE;

    private int members;
    private @Nullable GlobalModel model;
    private byte[] stored = NO_MODEL;

    /** A number for a new key, from 1 on. */
    public int admit() {
        members = members == -1 ? 1 : members + 1;
        return members;
    }

    /** Reads the model at the first call, or makes a new one. */
    public GlobalModel model(LearnerSpec spec) {
        if (model == null) {
            model = stored.length == 0 ? new GlobalModel(spec) : GlobalModel.fromBytes(spec, stored);
            stored = NO_MODEL;
        }
        return model;
    }

    /** @param bytes empty for a new one */
    public void replaceModel(byte[] bytes) {
        model = null;
        stored = bytes;
    }

    public byte[] modelBytes() {
        return model == null ? stored : model.toBytes();
    }

    /** Checkpoints name this class. */
    public static final class Codec implements RecordCodec<GroupState> {

        @Override
        public void write(GroupState group, DataOutputView out) throws IOException {
            Wire.writeBytes(group.modelBytes(), out);
            out.writeLong(group.agenda.size);
            out.writeLong(group.agenda.added);
            out.writeLong(group.lastEvent.time);
            out.writeByte(group.lastEvent.votes);
            out.writeLong(group.nextDue);
            out.writeLong(group.clock);
            out.writeInt(group.members);
        }

        @Override
        public GroupState read(DataInputView in) throws IOException {
            GroupState group = new GroupState();
            group.stored = Wire.readBytes(in);
            group.agenda.size = in.readLong();
            group.agenda.added = in.readLong();
            group.lastEvent.time = in.readLong();
            group.lastEvent.votes = in.readByte();
            group.nextDue = in.readLong();
            group.clock = in.readLong();
            group.members = in.readInt();
            return group;
        }
    }
}
