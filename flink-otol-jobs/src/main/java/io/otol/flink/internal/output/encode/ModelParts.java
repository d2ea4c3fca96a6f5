package io.otol.flink.internal.output.encode;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.channel.ModelChannel;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts an exported model's line into parts that each fit a message, and joins them again. */
final class ModelParts {
    private static final int LEAST_PART_BYTES = 48;

    /** By the model's key and checksum, the parts seen so far by their number. */
    private final Map<Whole, Map<Integer, byte[]>> open = new LinkedHashMap<>();

    private final Set<Whole> joined = new HashSet<>();

    private record Whole(String key, long t, long checksum, int parts) {}

    /** Empty if the room does not even hold a part's own fields. */
    static List<byte[]> split(ModelExport model, byte[] line, int room) {
        JsonLine json = new JsonLine();
        long checksum = ModelChannel.checksum(line);
        int fields = part(
                        json,
                        new Whole(model.key(), model.t(), checksum, Integer.MAX_VALUE),
                        Integer.MAX_VALUE,
                        new byte[0])
                .length;
        int size = (room - fields) / 4 * 3;
        if (size < LEAST_PART_BYTES) {
            return List.of();
        }
        Whole whole = new Whole(model.key(), model.t(), checksum, (line.length + size - 1) / size);
        return IntStream.range(0, whole.parts)
                .mapToObj(i -> part(
                        json, whole, i + 1, Arrays.copyOfRange(line, i * size, Math.min(line.length, (i + 1) * size))))
                .toList();
    }

    private static byte[] part(JsonLine json, Whole whole, int number, byte[] data) {
        return json.of(
                whole,
                List.of(
                        Column.of("format", Column.Type.INT, any -> ModelChannel.FORMAT),
                        Column.key(Whole::key),
                        Column.count("t", Whole::t),
                        Column.of("part", Column.Type.INT, any -> number),
                        Column.of("parts", Column.Type.INT, Whole::parts),
                        Column.count("checksum", Whole::checksum),
                        Column.of("data", Column.Type.BYTES, any -> data)));
    }

    static boolean isPart(JsonNode record) {
        return record.path("parts").isInt() && record.path("data").isTextual();
    }

    /** Returns the model's line once its last part is there. Parts may come in any order, and more than once. */
    byte @Nullable [] join(JsonNode part) throws IOException {
        Whole whole = new Whole(
                part.path("key").asText(Event.NO_KEY),
                part.path("t").asLong(),
                part.path("checksum").asLong(),
                part.path("parts").asInt());
        Map<Integer, byte[]> parts = open.computeIfAbsent(whole, unused -> new TreeMap<>());
        parts.put(part.path("part").asInt(), part.path("data").binaryValue());
        if (parts.size() < whole.parts) {
            return null;
        }
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        parts.values().forEach(line::writeBytes);
        if (ModelChannel.checksum(line.toByteArray()) != whole.checksum) {
            throw new IOException("the parts of " + describe(whole) + " are damaged");
        }
        joined.add(whole);
        return line.toByteArray();
    }

    /** A later model of a key makes up for an earlier one that lacks parts. */
    void supersede(String key) {
        open.keySet().removeIf(whole -> whole.key.equals(key));
    }

    /** @throws IOException if a key's latest model lacks parts */
    void finish() throws IOException {
        for (Map.Entry<Whole, Map<Integer, byte[]>> model : open.entrySet()) {
            if (!joined.contains(model.getKey())) {
                throw new IOException(describe(model.getKey()) + " has only "
                        + model.getValue().size() + " of its " + model.getKey().parts
                        + " parts: read the whole topic, which must not be compacted");
            }
        }
    }

    private static String describe(Whole whole) {
        return "the model" + (whole.key.isEmpty() ? "" : " of " + Names.quote(whole.key));
    }
}
