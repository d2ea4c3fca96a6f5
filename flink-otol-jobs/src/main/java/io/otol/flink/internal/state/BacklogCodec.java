package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** The bytes of a {@link Backlog} in an export. */
public final class BacklogCodec {
    private static final int FORMAT = 2;

    private BacklogCodec() {}

    /** Empty if there are no labels. */
    static byte[] write(Backlog backlog) {
        if (backlog.labels().isEmpty()) {
            return new byte[0];
        }
        try {
            DataOutputSerializer out = new DataOutputSerializer(backlog.model().length + 1024);
            out.writeInt(FORMAT);
            Wire.writeBytes(backlog.model(), out);
            Pending.Codec codec = new Pending.Codec();
            for (Pending label : backlog.labels()) {
                codec.write(label, out);
            }
            return out.getCopyOfBuffer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** @throws IllegalArgumentException if it is damaged */
    public static Backlog read(ModelExport export) {
        if (export.backlog().length == 0) {
            return Backlog.NONE;
        }
        try {
            DataInputDeserializer in = new DataInputDeserializer(export.backlog());
            Wire.checkVersion(in.readInt(), FORMAT);
            byte[] model = Wire.readBytes(in);
            List<Pending> labels = new ArrayList<>();
            Pending.Codec codec = new Pending.Codec();
            while (in.available() > 0) {
                labels.add(codec.read(in));
            }
            return new Backlog(model, labels);
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("the backlog of an exported model is damaged", e);
        }
    }
}
