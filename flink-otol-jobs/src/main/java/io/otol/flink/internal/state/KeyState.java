package io.otol.flink.internal.state;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Weights;
import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** One key's model and bookkeeping. The model stays as bytes until asked for, since only the operator has the spec. */
public final class KeyState {
    public static final String NAME = "model";

    /** The {@link #ratioBin} of a key that the summary has not counted. */
    public static final short NO_BIN = Short.MIN_VALUE;

    private static final byte[] NO_MODEL = {};

    private @Nullable Model model;
    private @Nullable ObjectCodec objects;
    private byte[] stored = NO_MODEL;

    public ClassNames classNames = ClassNames.UNKNOWN;

    /** Whether the report follows this key's predictions. */
    public boolean traced;

    /** Where the summary counts it, by its loss over its naive rule's. */
    public short ratioBin = NO_BIN;

    /** The round of its last metrics record. */
    public long reported;

    /** Processing time of its last event; 0 while no timer watches for idleness. */
    public long lastActive;

    /** The places in the queue of pending entries: the oldest, and the next free one. */
    public long head;

    public long tail;

    /** Entries before this place hold forecasts of a model that was discarded. */
    public long staleBefore;

    public long headDeadline;
    public long waiting;
    public long expired;

    /** How many labels a backtest holds back, and how many it has in all. */
    public long delayed;

    public long delayedSoFar;

    /** Of those, so many have forecasts of a model that was discarded. */
    public long delayedStale;

    /** The time of its last event, and how many in a row have agreed with it; below 0, how many have been far from it. */
    public long lastTime;

    public int timeVotes;

    /** Of the learning operator's keyed state. */
    public static ValueStateDescriptor<KeyState> descriptor() {
        return new ValueStateDescriptor<>(NAME, new RecordSerializer<>(Codec.class));
    }

    /** Of the keyed state that holds a backtest's labels, as a binary heap by the time that each is due. */
    public static MapStateDescriptor<Long, Pending> delayedDescriptor() {
        return new MapStateDescriptor<>("delayed", Types.LONG, new RecordType<>(Pending.Codec.class));
    }

    /** False until an event has been predicted, and after a discard. */
    public boolean hasModel() {
        return model != null || stored.length > 0;
    }

    /** Whether it has a model that is still bytes. */
    public boolean isUnread() {
        return stored.length > 0;
    }

    /** Reads the model at the first call, or makes a new one. */
    public Model model(LearnerSpec spec, String key, @Nullable ObjectCodec objects) {
        if (model == null) {
            model = stored.length == 0 ? spec.newModel(key) : Model.fromBytes(spec, key, stored, objects);
            this.objects = objects;
            stored = NO_MODEL;
        }
        return model;
    }

    /** With what {@link Model#toBytes} wrote. */
    public void replaceModel(byte[] bytes) {
        model = null;
        stored = bytes;
    }

    /** Forgets the model and its counts. What is pending stays, and is predicted anew. */
    public void discardModel() {
        replaceModel(NO_MODEL);
        classNames = ClassNames.UNKNOWN;
        ratioBin = NO_BIN;
        reported = 0;
        expired = 0;
        staleBefore = tail;
        delayedStale = delayedSoFar;
    }

    /** Empty if there is no model. */
    public byte[] modelBytes() {
        return model == null ? stored : model.toBytes(objects);
    }

    /** The field that it predicts and the rules of reading are null where the job does not know them. */
    public ModelExport export(
            LearnerSpec spec,
            String key,
            @Nullable ObjectCodec objects,
            @Nullable String target,
            @Nullable ReadingRules rules,
            Backlog backlog) {
        Map<String, String> settings = new LinkedHashMap<>(spec.settings());
        if (target != null) {
            settings.put("target", target);
        }
        if (rules != null) {
            settings.put(ReadingRules.NAME, Integer.toString(rules.version()));
        }
        Model current = model(spec, key, objects);
        Weights weights = current.weights();
        Map<String, Double> lags = new LinkedHashMap<>();
        weights.byLag().forEach((lag, weight) -> lags.put(lag.toString(), weight));
        return new ModelExport(
                key,
                current.rounds(),
                settings,
                spec.structure(),
                weights.intercept(),
                weights.byName(),
                lags,
                classNames.toMap(),
                modelBytes(),
                backlog.toBytes(),
                weights.importance());
    }

    public static final class Codec implements RecordCodec<KeyState> {
        @Override
        public Class<KeyState> type() {
            return KeyState.class;
        }

        @Override
        public boolean isImmutable() {
            return false;
        }

        @Override
        public KeyState copy(KeyState from) {
            KeyState to = new KeyState();
            to.stored = from.modelBytes();
            to.classNames = from.classNames;
            to.traced = from.traced;
            to.ratioBin = from.ratioBin;
            to.reported = from.reported;
            to.lastActive = from.lastActive;
            to.head = from.head;
            to.tail = from.tail;
            to.staleBefore = from.staleBefore;
            to.headDeadline = from.headDeadline;
            to.waiting = from.waiting;
            to.expired = from.expired;
            to.delayed = from.delayed;
            to.delayedSoFar = from.delayedSoFar;
            to.delayedStale = from.delayedStale;
            to.lastTime = from.lastTime;
            to.timeVotes = from.timeVotes;
            return to;
        }

        @Override
        public void write(KeyState state, DataOutputView out) throws IOException {
            Wire.writeBytes(state.modelBytes(), out);
            Wire.writeText(state.classNames.positive(), out);
            Wire.writeText(state.classNames.negative(), out);
            out.writeBoolean(state.traced);
            out.writeLong(state.reported);
            out.writeLong(state.lastActive);
            out.writeLong(state.tail);
            if (state.tail > 0) {
                out.writeLong(state.head);
                out.writeLong(state.staleBefore);
                out.writeLong(state.headDeadline);
                out.writeLong(state.waiting);
                out.writeLong(state.expired);
            }
            out.writeLong(state.lastTime);
            out.writeByte(state.timeVotes);
            out.writeLong(state.delayedSoFar);
            if (state.delayedSoFar > 0) {
                out.writeLong(state.delayed);
                out.writeLong(state.delayedStale);
            }
            out.writeShort(state.ratioBin);
        }

        @Override
        public int layoutSince() {
            return 3;
        }

        @Override
        public KeyState read(DataInputView in) throws IOException {
            KeyState state = readEarlier(2, in);
            state.ratioBin = in.readShort();
            return state;
        }

        @Override
        public KeyState readEarlier(int format, DataInputView in) throws IOException {
            KeyState state = new KeyState();
            state.stored = Wire.readBytes(in);
            state.classNames = new ClassNames(Wire.readOptionalText(in), Wire.readOptionalText(in));
            state.traced = in.readBoolean();
            state.reported = in.readLong();
            state.lastActive = in.readLong();
            state.tail = in.readLong();
            if (state.tail > 0) {
                state.head = in.readLong();
                state.staleBefore = in.readLong();
                state.headDeadline = in.readLong();
                state.waiting = in.readLong();
                state.expired = in.readLong();
            }
            if (format >= 2) {
                state.lastTime = in.readLong();
                state.timeVotes = in.readByte();
                state.delayedSoFar = in.readLong();
                if (state.delayedSoFar > 0) {
                    state.delayed = in.readLong();
                    state.delayedStale = in.readLong();
                }
            }
            return state;
        }
    }
}
