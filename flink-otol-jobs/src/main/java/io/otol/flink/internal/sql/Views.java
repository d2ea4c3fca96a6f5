package io.otol.flink.internal.sql;

import io.otol.flink.internal.learn.life.KeyedMap;
import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.internal.state.SqlKey;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Optional;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.StateTypeStrategy;

/**
 * The function's state. Flink would serialize a plain value for every row, whereas the heap keeps what lies in a view as
 * an object. So the model is the one entry of a map.
 */
public record Views(
        MapView<Boolean, SqlKey> model,
        MapView<String, byte[]> pending,
        MapView<Long, String> pendingOrder,
        MapView<Long, byte[]> delayed) {

    /**
     * Checkpoints name these. What waits has no time to live, since its entries would go one by one from under the key's queues.
     *
     * @param ttl of a key's model; zero for ever
     */
    public static LinkedHashMap<String, StateTypeStrategy> declare(Duration ttl) {
        LinkedHashMap<String, StateTypeStrategy> states = new LinkedHashMap<>();
        states.put(
                "model",
                view(
                        DataTypes.BOOLEAN(),
                        DataTypes.RAW(SqlKey.class, new RecordSerializer<>(SqlKey.Codec.class)),
                        ttl));
        states.put("pending", view(DataTypes.STRING(), DataTypes.BYTES(), Duration.ZERO));
        states.put("pendingOrder", view(DataTypes.BIGINT(), DataTypes.STRING(), Duration.ZERO));
        states.put("delayed", view(DataTypes.BIGINT(), DataTypes.BYTES(), Duration.ZERO));
        return states;
    }

    private static StateTypeStrategy view(DataType key, DataType value, Duration ttl) {
        return StateTypeStrategy.of(context -> Optional.of(MapView.newMapViewDataType(key, value)), ttl);
    }

    /** Drops what a forgotten model has left waiting. */
    void clearWaiting() {
        pending.clear();
        pendingOrder.clear();
        delayed.clear();
    }

    /** Each entry opens with its format, for the reason that {@link SqlKey.Codec} gives. */
    static <K, V> KeyedMap<K, V> coded(MapView<K, byte[]> view, RecordCodec<V> codec) {

        DataOutputSerializer out = new DataOutputSerializer(1024);
        return new KeyedMap<>(
                key -> {
                    byte[] bytes = view.get(key);
                    if (bytes == null) {
                        return null;
                    }
                    DataInputDeserializer in = new DataInputDeserializer(bytes);
                    Wire.checkVersion(in.readByte(), SqlKey.FORMAT);
                    return codec.read(in);
                },
                (key, value) -> {
                    out.clear();
                    out.writeByte(SqlKey.FORMAT);
                    codec.write(value, out);
                    view.put(key, out.getCopyOfBuffer());
                },
                view::remove);
    }
}
