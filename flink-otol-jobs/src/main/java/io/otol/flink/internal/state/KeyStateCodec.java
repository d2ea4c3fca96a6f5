package io.otol.flink.internal.state;

import static io.otol.flink.internal.serial.Parts.INT;
import static io.otol.flink.internal.serial.Parts.LONG;

import io.otol.core.Silence;
import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;

/** The bytes of a {@link KeyState}: its model unless that is stored apart, its bookkeeping, and any journal. */
public final class KeyStateCodec implements RecordCodec<KeyState> {

    // The parts of the bookkeeping after the first.
    private static final int TIMES = 2;
    private static final int REPORTS = 3;

    // Flags. The first counts only with the last part.

    private static final int HAS_NEW_PLANS = 1;
    private static final int HAS_SILENCE = 2;
    private static final int HAS_GROUP = 4;
    private static final int IS_APART = 8;
    private static final int HAS_JOURNAL = 16;
    private static final int HAS_TIES = 32;
    private static final int HAS_EARLIER_RUN = 64;
    private static final int HAS_TAIL_OR_KEPT = 128;

    private static final Part<RecentRows> RECENT = new RecentRows.Codec();

    static final Part<Ties> TIES = Parts.of(
            (ties, out) -> {
                out.writeLong(ties.time);
                Wire.writeBytes(ties.forecast, out);
                out.writeLong(ties.digest);
                out.writeInt(ties.holds);
                out.writeInt(ties.patience);
                out.writeBoolean(ties.recent != null);
                if (ties.recent != null) {
                    RECENT.write(ties.recent, out);
                }
            },
            in -> {
                Ties ties = new Ties();
                ties.noteLearned(in.readLong(), Wire.readBytes(in), in.readLong());
                ties.holds = in.readInt();
                ties.patience = in.readInt();
                ties.recent = in.readBoolean() ? RECENT.read(in) : null;
                return ties;
            });

    private static final Part<EarlierRun> EARLIER_RUN = Parts.of(
            (run, out) -> {
                out.writeLong(run.end);
                out.writeLong(run.relearned);
                RECENT.write(run.recent, out);
                out.writeInt(run.rows.size());
                for (Map.Entry<Long, Integer> row : run.rows.entrySet()) {
                    out.writeLong(row.getKey());
                    out.writeInt(row.getValue());
                }
            },
            in -> {
                EarlierRun run = new EarlierRun(in.readLong(), in.readLong(), RECENT.read(in), new HashMap<>());
                for (int left = in.readInt(); left > 0; left--) {
                    run.rows.put(in.readLong(), in.readInt());
                }
                return run;
            });

    private static final Part<List<Silence>> SILENCES =
            Parts.list(INT, new Components<>(Silence.class, LONG, LONG, LONG, LONG, LONG));

    private final Part<List<Event>> events = Parts.list(INT, new EventCodec());
    private final JournalCodec journals = new JournalCodec();

    @Override
    public Class<KeyState> type() {
        return KeyState.class;
    }

    @Override
    public KeyState copy(KeyState from) throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(128);
        writeBookkeeping(from, false, out);
        KeyState copy = read(from.model.inline(), REPORTS, new DataInputDeserializer(out.getSharedBuffer()));
        copy.model.journal = from.model.journal;
        return copy;
    }

    @Override
    public void write(KeyState state, DataOutputView out) throws IOException {
        Journal journal = state.model.journal;
        Wire.writeBytes(state.model.inline(), out);
        writeBookkeeping(state, journal != null, out);
        if (journal != null) {
            journals.write(journal, out);
        }
    }

    private void writeBookkeeping(KeyState state, boolean withJournal, DataOutputView out) throws IOException {
        Wire.writeText(state.classNames().positive(), out);
        Wire.writeText(state.classNames().negative(), out);
        out.writeByte((state.reports.hasNewPlans ? HAS_NEW_PLANS : 0)
                | (state.silence != null ? HAS_SILENCE : 0)
                | (state.member != 0 ? HAS_GROUP : 0)
                | (state.model.isApart ? IS_APART : 0)
                | (withJournal ? HAS_JOURNAL : 0)
                | (state.ties != null ? HAS_TIES : 0)
                | (state.earlierRun != null ? HAS_EARLIER_RUN : 0)
                | (state.tail.isEmpty() && state.kept.isEmpty() ? 0 : HAS_TAIL_OR_KEPT));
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
        if (state.silence != null) {
            write(state.silence, out);
        }
        if (state.member != 0) {
            out.writeInt(state.member);
        }
        if (state.ties != null) {
            TIES.write(state.ties, out);
        }
        if (state.earlierRun != null) {
            EARLIER_RUN.write(state.earlierRun, out);
        }
        if (!state.tail.isEmpty() || !state.kept.isEmpty()) {
            events.write(state.tail, out);
            Parts.TEXTS.write(state.kept, out);
        }
    }

    private static void write(SilenceMarks marks, DataOutputView out) throws IOException {
        out.writeLong(marks.alarm);
        out.writeLong(marks.lag);
        out.writeLong(marks.heard);
        SILENCES.write(marks.unjudged, out);
    }

    private static void read(SilenceMarks marks, DataInputView in) throws IOException {
        marks.alarm = in.readLong();
        marks.lag = in.readLong();
        marks.heard = in.readLong();
        marks.unjudged.addAll(SILENCES.read(in));
    }

    @Override
    public KeyState read(DataInputView in) throws IOException {
        return readFirst(REPORTS, in);
    }

    @Override
    public KeyState readFirst(int parts, DataInputView in) throws IOException {
        return read(Wire.readBytes(in), parts, in);
    }

    private KeyState read(byte[] model, int parts, DataInputView in) throws IOException {
        KeyState state = new KeyState();
        state.model.replace(model);
        state.setClassNames(new ClassNames(Wire.readOptionalText(in), Wire.readOptionalText(in)));
        int flags = in.readByte();
        state.reports.hasNewPlans = parts >= REPORTS && (flags & HAS_NEW_PLANS) != 0;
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
        if (parts >= TIMES) {
            state.lastEvent.time = in.readLong();
            state.lastEvent.votes = in.readByte();
            state.delayed.added = in.readLong();
            if (state.delayed.added > 0) {
                state.delayed.size = in.readLong();
                state.delayed.stale = in.readLong();
            }
        }
        if (parts >= REPORTS) {
            state.reports.ratioBin = in.readShort();
        }
        if ((flags & HAS_SILENCE) != 0) {
            read(state.silence(), in);
        }
        state.member = (flags & HAS_GROUP) != 0 ? in.readInt() : 0;
        state.ties = (flags & HAS_TIES) != 0 ? TIES.read(in) : null;
        state.earlierRun = (flags & HAS_EARLIER_RUN) != 0 ? EARLIER_RUN.read(in) : null;
        if ((flags & HAS_TAIL_OR_KEPT) != 0) {
            state.tail = events.read(in);
            state.kept = Parts.TEXTS.read(in);
        }
        if ((flags & IS_APART) != 0) {
            state.model.setApart();
        }
        state.model.journal = (flags & HAS_JOURNAL) != 0 ? journals.read(in) : null;
        return state;
    }
}
