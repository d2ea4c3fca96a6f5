package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Part;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** The bytes of a {@link Backlog} in an export. */
public final class BacklogCodec {
    private static final int FORMAT = 4;

    /** Up to this format, the labels follow the model and end the bytes. */
    private static final int ONLY_LABELS = 2;

    private BacklogCodec() {}

    /** Empty if it holds nothing. */
    static byte[] write(Backlog backlog) {
        if (backlog.model().length == 0
                && backlog.labels().isEmpty()
                && backlog.waiting().isEmpty()
                && backlog.inputTimes().isEmpty()
                && backlog.kept().isEmpty()
                && backlog.ties() == null) {
            return new byte[0];
        }
        try {
            DataOutputSerializer out = new DataOutputSerializer(backlog.model().length + 1024);
            out.writeInt(FORMAT);
            Wire.writeBytes(backlog.model(), out);
            Part<List<Pending>> entries = Parts.list(Parts.INT, new Pending.Codec());
            entries.write(backlog.labels(), out);
            entries.write(backlog.waiting(), out);
            Ties ties = backlog.ties();
            out.writeBoolean(ties != null);
            if (ties != null) {
                KeyStateCodec.TIES.write(ties, out);
            }
            Wire.writeBytes(backlog.bucket(), out);
            LastTimes.TIMES.write(backlog.inputTimes(), out);
            Parts.TEXTS.write(backlog.kept(), out);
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
            int format = in.readInt();
            Wire.checkVersion(format, FORMAT);
            byte[] model = Wire.readBytes(in);
            if (format > ONLY_LABELS) {
                Part<List<Pending>> entries = Parts.list(Parts.INT, new Pending.Codec());
                return new Backlog(
                        model,
                        entries.read(in),
                        entries.read(in),
                        in.readBoolean() ? KeyStateCodec.TIES.read(in) : null,
                        Wire.readBytes(in),
                        LastTimes.TIMES.read(in),
                        Parts.TEXTS.read(in));
            }
            List<Pending> labels = new ArrayList<>();
            Pending.Codec codec = new Pending.Codec();
            while (in.available() > 0) {
                labels.add(codec.read(in));
            }
            return new Backlog(model, labels, List.of(), null, new byte[0], List.of(), Map.of());
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("the backlog of an exported model is damaged", e);
        }
    }
}
