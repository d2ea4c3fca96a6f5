package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Wire;
import io.otol.flink.internal.state.Journal.Lesson;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** The bytes of a journal: its settings, and each event with its forecast. Names that repeat are written once. */
final class JournalCodec {

    private final EventCodec events = new EventCodec();

    /** Those of the journal that was read last, so that keys share them. */
    private byte[] settings = {};

    void write(Journal journal, DataOutputView out) throws IOException {
        Wire.writeBytes(journal.settings(), out);
        out.writeByte(journal.lessons().size());
        Event before = null;
        for (Lesson lesson : journal.lessons()) {
            events.writeAfter(before, lesson.event(), out);
            Wire.writeBytes(lesson.forecast(), out);
            before = lesson.event();
        }
    }

    Journal read(DataInputView in) throws IOException {
        byte[] own = Wire.readBytes(in);
        settings = Arrays.equals(own, settings) ? settings : own;
        List<Lesson> journal = new ArrayList<>();
        for (int left = in.readByte(); left > 0; left--) {
            journal.add(new Lesson(events.read(in), Wire.readBytes(in)));
        }
        return new Journal(settings, journal);
    }
}
