package io.otol.flink.internal.output.encode;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.java.functions.KeySelector;

/**
 * One of the job's streams of records, and how each is written.
 *
 * @param key the Kafka message's
 * @param oversize what stands in for a record that is too large for one message
 */
public record Output<T>(String name, KeySelector<T, String> key, JsonLine.Fields<T> fields, Oversize<T> oversize)
        implements Serializable {
    /** An escaped byte takes six. */
    private static final int MOST_RAW_BYTES_IN_A_MESSAGE = 128 << 10;

    public static final Output<Prediction> PREDICTIONS =
            new Output<>("predictions", Prediction::key, OutputFields::prediction, (value, line, room) -> List.of());
    public static final Output<KeyMetrics> METRICS =
            new Output<>("metrics", KeyMetrics::key, OutputFields::metrics, (value, line, room) -> List.of());
    public static final Output<KeyForecast> FORECASTS =
            new Output<>("forecasts", KeyForecast::key, OutputFields::forecast, (value, line, room) -> List.of());
    public static final Output<ModelExport> MODELS =
            new Output<>("models", ModelExport::key, ModelJson::write, ModelParts::split);
    public static final Output<Rejection> REJECTED =
            new Output<>("rejected", Output::keyOf, OutputFields::rejection, (value, line, room) -> List.of());

    /** On a topic, a rejection keeps as much of its record as there is room for. */
    public static final Output<Rejection> REJECTED_MESSAGES = new Output<>(
            "rejected",
            Output::keyOf,
            (value, line) -> OutputFields.rejection(value, line, MOST_RAW_BYTES_IN_A_MESSAGE),
            Output::shortened);

    /** Makes messages of at most so many bytes from a record whose own line is longer. */
    public interface Oversize<T> extends Serializable {
        /** Empty if it cannot be done. */
        List<byte[]> fit(T value, byte[] line, int room);
    }

    private static String keyOf(Rejection rejection) {
        return requireNonNullElse(rejection.key(), Event.NO_KEY);
    }

    private static List<byte[]> shortened(Rejection rejection, byte[] whole, int room) {
        JsonLine json = new JsonLine();
        return IntStream.iterate(Math.min(room, whole.length), bytes -> bytes > 0, bytes -> bytes / 2)
                .mapToObj(bytes -> json.of(rejection, (value, line) -> OutputFields.rejection(value, line, bytes - 1)))
                .filter(line -> line.length <= room)
                .limit(1)
                .toList();
    }
}
