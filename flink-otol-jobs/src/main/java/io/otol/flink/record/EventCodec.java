package io.otol.flink.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.flink.internal.serial.FeaturesCodec;
import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** The bytes of an {@link Event}. */
@Internal
public final class EventCodec extends SelfTyped<Event> {
    private static final int ID = 1;
    private static final int TIME = 2;
    private static final int EXAMPLE = 4;
    private static final int EXTRAS = 8;
    private static final int EXPERT = 16;
    private static final int LABEL_TEXT = 32;
    private static final int ORIGIN = 64;
    private static final int EXAMPLES_TIME = 128;

    /** Stands before an event that keeps fields. No bit is left, but no event of any format has extras without an example. */
    private static final int KEPT_FIRST = EXTRAS;

    /** Likewise before one that has a group. */
    private static final int GROUP_FIRST = EXPERT;

    private final FeaturesCodec features = new FeaturesCodec();
    private final FeaturesCodec experts = new FeaturesCodec();
    private String place = "";
    private byte[] placeBytes = {};

    /** For Flink, which makes one for each serializer. */
    public EventCodec() {
        super(Event.class);
    }

    @Override
    public void write(Event event, DataOutputView out) throws IOException {
        writeAfter(null, event, out);
    }

    /** Leaves out the names that it shares with the event before, which must then be read just before it. */
    public void writeAfter(@Nullable Event before, Event event, DataOutputView out) throws IOException {
        if (event.group() != null) {
            out.writeByte(GROUP_FIRST);
            Wire.writeText(event.group(), out);
        }
        if (!event.kept().isEmpty()) {
            out.writeByte(KEPT_FIRST);
            Wire.writeTexts(event.kept(), out);
        }
        Example example = event.example();
        Origin origin = event.origin();
        Features expert = example == null ? null : example.expert();
        boolean extras = example != null
                && !(example.importance() == 1 && Double.isNaN(example.mean()) && Double.isNaN(example.baseline()));
        out.writeByte((event.id() != null ? ID : 0)
                | (event.time() != Event.NO_TIME ? TIME : 0)
                | (example != null ? EXAMPLE : 0)
                | (extras ? EXTRAS : 0)
                | (expert != null ? EXPERT : 0)
                | (event.labelText() != null ? LABEL_TEXT : 0)
                | (origin != null ? ORIGIN : 0)
                | (example != null && example.hasTime() ? EXAMPLES_TIME : 0));
        Wire.writeText(event.key(), out);
        out.writeDouble(event.label());
        if (event.id() != null) {
            Wire.writeText(event.id(), out);
        }
        if (event.time() != Event.NO_TIME) {
            out.writeLong(event.time());
        }
        if (example != null) {
            Example earlier = before == null ? null : before.example();
            features.write(
                    example.features(),
                    earlier == null ? null : earlier.features().names(),
                    out);
            if (extras) {
                out.writeDouble(example.importance());
                out.writeDouble(example.mean());
                out.writeDouble(example.baseline());
            }
            if (example.hasTime()) {
                out.writeLong(example.time());
                out.writeInt(example.offsetSeconds());
            }
            if (expert != null) {
                experts.write(expert, null, out);
            }
        }
        if (event.labelText() != null) {
            Wire.writeText(event.labelText(), out);
        }
        if (origin != null) {
            if (!origin.place().equals(place)) {
                place = origin.place();
                placeBytes = place.getBytes(UTF_8);
            }
            Wire.writeBytes(placeBytes, out);
            out.writeLong(origin.position());
            Wire.writeBytes(origin.raw(), out);
        }
    }

    @Override
    public Event read(DataInputView in) throws IOException {
        int parts = in.readByte();
        String group = null;
        if (parts == GROUP_FIRST) {
            group = Wire.readText(in);
            parts = in.readByte();
        }
        Map<String, String> kept = Map.of();
        if (parts == KEPT_FIRST) {
            kept = Wire.readTexts(in);
            parts = in.readByte();
        }
        String key = Wire.readOptionalText(in);
        double label = in.readDouble();
        String id = (parts & ID) != 0 ? Wire.readText(in) : null;
        long time = (parts & TIME) != 0 ? in.readLong() : Event.NO_TIME;
        Example example = (parts & EXAMPLE) != 0 ? readExample(parts, in) : null;
        String labelText = (parts & LABEL_TEXT) != 0 ? Wire.readText(in) : null;
        return new Event(
                key, id, time, example, label, labelText, (parts & ORIGIN) != 0 ? readOrigin(in) : null, kept, group);
    }

    private Example readExample(int parts, DataInputView in) throws IOException {
        Example example = Example.of(features.read(in));
        if ((parts & EXTRAS) != 0) {
            example = example.withImportance(in.readDouble())
                    .withMean(in.readDouble())
                    .withBaseline(in.readDouble());
        }
        if ((parts & EXAMPLES_TIME) != 0) {
            example = example.withTime(in.readLong(), in.readInt());
        }
        return (parts & EXPERT) != 0 ? example.withExpert(experts.read(in)) : example;
    }

    private Origin readOrigin(DataInputView in) throws IOException {
        byte[] bytes = Wire.readBytes(in);
        if (!Arrays.equals(bytes, placeBytes)) {
            placeBytes = bytes;
            place = new String(bytes, UTF_8);
        }
        return new Origin(place, in.readLong(), Wire.readBytes(in));
    }
}
