package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;

/** The bytes of a {@link KeyState}: its model, and then its bookkeeping. Each format has added to the end. */
class KeyStateCodec implements RecordCodec<KeyState> {
    private static final int FORMAT = 3;

    @Override
    public Class<KeyState> type() {
        return KeyState.class;
    }

    @Override
    public boolean isImmutable() {
        return false;
    }

    @Override
    public int layoutSince() {
        return FORMAT;
    }

    @Override
    public KeyState copy(KeyState from) {
        try {
            DataOutputSerializer out = new DataOutputSerializer(128);
            writeBookkeeping(from, out);
            return read(from.modelBytes(), FORMAT, new DataInputDeserializer(out.getSharedBuffer()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void write(KeyState state, DataOutputView out) throws IOException {
        Wire.writeBytes(state.modelBytes(), out);
        writeBookkeeping(state, out);
    }

    private static void writeBookkeeping(KeyState state, DataOutputView out) throws IOException {
        Wire.writeText(state.classNames().positive(), out);
        Wire.writeText(state.classNames().negative(), out);
        out.writeBoolean(state.reports.hasNewPlans);
        out.writeLong(state.reports.round);
        out.writeLong(state.lastActive());
        out.writeLong(state.pending.tail);
        if (state.pending.tail > 0) {
            out.writeLong(state.pending.head);
            out.writeLong(state.pending.staleBefore);
            out.writeLong(state.pending.headDeadline);
            out.writeLong(state.pending.waiting);
            out.writeLong(state.pending.expired);
        }
        out.writeLong(state.lastEvent.time);
        out.writeByte(state.lastEvent.votes);
        out.writeLong(state.delayed.added);
        if (state.delayed.added > 0) {
            out.writeLong(state.delayed.size);
            out.writeLong(state.delayed.stale);
        }
        out.writeShort(state.reports.ratioBin);
    }

    @Override
    public KeyState read(DataInputView in) throws IOException {
        return readEarlier(FORMAT, in);
    }

    @Override
    public KeyState readEarlier(int format, DataInputView in) throws IOException {
        return read(Wire.readBytes(in), format, in);
    }

    private static KeyState read(byte[] model, int format, DataInputView in) throws IOException {
        KeyState state = new KeyState();
        state.replaceModel(model);
        state.setClassNames(new ClassNames(Wire.readOptionalText(in), Wire.readOptionalText(in)));
        // Before format 3 this flag said whether the report followed the key.
        state.reports.hasNewPlans = in.readBoolean() && format >= 3;
        state.reports.round = in.readLong();
        state.setLastActive(in.readLong());
        state.pending.tail = in.readLong();
        if (state.pending.tail > 0) {
            state.pending.head = in.readLong();
            state.pending.staleBefore = in.readLong();
            state.pending.headDeadline = in.readLong();
            state.pending.waiting = in.readLong();
            state.pending.expired = in.readLong();
        }
        if (format >= 2) {
            state.lastEvent.time = in.readLong();
            state.lastEvent.votes = in.readByte();
            state.delayed.added = in.readLong();
            if (state.delayed.added > 0) {
                state.delayed.size = in.readLong();
                state.delayed.stale = in.readLong();
            }
        }
        if (format >= 3) {
            state.reports.ratioBin = in.readShort();
        }
        return state;
    }
}
