package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * The labels that a backtest held back when a model was exported, so that another can go on from it bit for bit.
 *
 * @param model as it was then, if it has since learned them because the input ended; else empty
 * @param labels in the order in which they came
 */
public record Backlog(byte[] model, List<Pending> labels) {
    public static final Backlog NONE = new Backlog(new byte[0], List.of());

    private static final int FORMAT = 2;

    /** Takes the labels in any order. */
    public Backlog {
        labels =
                labels.stream().sorted(Comparator.comparingLong(Pending::place)).toList();
    }

    /** Empty if there are no labels. */
    byte[] toBytes() {
        if (labels.isEmpty()) {
            return new byte[0];
        }
        try {
            DataOutputSerializer out = new DataOutputSerializer(model.length + 1024);
            out.writeInt(FORMAT);
            Wire.writeBytes(model, out);
            Pending.Codec codec = new Pending.Codec();
            for (Pending label : labels) {
                codec.write(label, out);
            }
            return out.getCopyOfBuffer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** @throws IllegalArgumentException if it is damaged */
    public static Backlog of(ModelExport export) {
        if (export.backlog().length == 0) {
            return NONE;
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
