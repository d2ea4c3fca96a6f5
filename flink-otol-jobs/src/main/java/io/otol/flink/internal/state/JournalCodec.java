package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** The bytes of a {@link Journal}: its header, and each event with its forecast. Names that repeat are written once. */
final class JournalCodec {

    /** A job has two for each set of settings that it has run with. */
    private static final int MOST_HEADERS = 32;

    private final EventCodec events = new EventCodec();

    /** So that keys share them, and each is inflated once. */
    private final List<JournalHeader> headers = new ArrayList<>();

    void write(Journal journal, DataOutputView out) throws IOException {
        Wire.writeBytes(journal.header().packed, out);
        out.writeByte(journal.lessons().size());
        Event before = null;
        for (Lesson lesson : journal.lessons()) {
            events.writeAfter(before, lesson.event(), out);
            Wire.writeBytes(lesson.forecast(), out);
            before = lesson.event();
        }
    }

    Journal read(DataInputView in) throws IOException {
        JournalHeader header = header(Wire.readBytes(in));
        List<Lesson> lessons = new ArrayList<>();
        for (int left = in.readByte(); left > 0; left--) {
            lessons.add(new Lesson(events.read(in), Wire.readBytes(in)));
        }
        return new Journal(header, lessons);
    }

    private JournalHeader header(byte[] packed) throws IOException {
        for (JournalHeader known : headers) {
            if (Arrays.equals(known.packed, packed)) {
                return known;
            }
        }
        if (headers.size() == MOST_HEADERS) {
            headers.remove(0);
        }
        JournalHeader header = JournalHeader.unpack(packed);
        headers.add(header);
        return header;
    }
}
