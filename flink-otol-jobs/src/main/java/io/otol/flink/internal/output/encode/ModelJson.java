package io.otol.flink.internal.output.encode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.channel.ModelChannel;
import io.otol.flink.internal.text.Gzip;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** Reads exported models, one line of JSON each, in every format. */
public final class ModelJson {

    private static final String CHECKSUM = "Checksum";

    private ModelJson() {}

    /** @throws IOException with a message for the user, also if it is no export */
    public static List<ModelExport> readAll(InputStream in) throws IOException {
        List<ModelExport> models = new ArrayList<>();
        read(in, models::add, damage -> {
            throw damage;
        });
        return models;
    }

    /** Hears of a record that is no whole model. */
    public interface DamageHandler {
        void handle(IOException damage) throws IOException;
    }

    /** Hands on one model at a time. If the handler returns, it reads on as far as the JSON allows. */
    public static void read(InputStream in, Consumer<ModelExport> action, DamageHandler onDamage) throws IOException {
        ObjectMapper mapper = new ObjectMapper(JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(Integer.MAX_VALUE)
                        .build())
                .build());
        ModelParts parts = new ModelParts();
        int number = 1;
        try (MappingIterator<JsonNode> lines = mapper.readerFor(JsonNode.class).readValues(Gzip.open(in))) {
            while (lines.hasNextValue()) {
                JsonNode record = lines.nextValue();
                try {
                    if (ModelParts.isPart(record)) {
                        byte[] whole = parts.join(record);
                        if (whole == null) {
                            continue;
                        }
                        record = mapper.readTree(whole);
                    }
                    ModelExport model = read(record, number);
                    parts.supersede(model.key());
                    action.accept(model);
                } catch (IOException damage) {
                    onDamage.handle(damage);
                }
                number++;
            }
        } catch (JsonProcessingException e) {
            onDamage.handle(new IOException("model " + number + " is broken JSON", e));
        }
        try {
            parts.finish();
        } catch (IOException damage) {
            onDamage.handle(damage);
        }
    }

    private static ModelExport read(JsonNode node, int number) throws IOException {
        if (!node.path("format").isInt() || !node.path("state").isTextual()) {
            throw new IOException("record " + number + " is no exported model: it lacks 'format' or 'state'");
        }
        if (node.path("format").asInt() > ModelChannel.FORMAT) {
            throw new IOException(
                    "model " + number + " has format " + node.path("format") + ", and needs a newer flink-otol");
        }
        return new ModelExport(
                node.path("key").asText(Event.NO_KEY),
                node.path("t").asLong(),
                map(node, "settings", JsonNode::asText),
                map(node, "structure", JsonNode::asText),
                node.path("intercept").asDouble(),
                map(node, "weights", JsonNode::asDouble),
                map(node, "lagWeights", JsonNode::asDouble),
                map(node, "labels", JsonNode::asText),
                readChecked("state", node, number),
                readChecked("backlog", node, number),
                map(node, "importance", JsonNode::asDouble),
                node.has("ts") ? node.get("ts").asLong() : null,
                StreamSupport.stream(node.path("leftOut").spliterator(), false)
                        .map(JsonNode::asText)
                        .toList());
    }

    /** Exports before format 3 have no checksums. */
    private static byte[] readChecked(String name, JsonNode model, int number) throws IOException {
        String key = model.path("key").asText(Event.NO_KEY);
        String damage = "model " + number + (key.equals(Event.NO_KEY) ? "" : ", of the key " + Names.quote(key) + ",")
                + " is damaged: its " + name;
        byte[] bytes;
        try {
            bytes = model.path(name).isTextual() ? model.path(name).binaryValue() : new byte[0];
        } catch (JsonProcessingException e) {
            throw new IOException(damage + " is not Base64", e);
        }
        if (model.has(name + CHECKSUM) && model.path(name + CHECKSUM).asLong(-1) != ModelChannel.checksum(bytes)) {
            throw new IOException(damage + " does not match its " + name + CHECKSUM);
        }
        return bytes;
    }

    private static <V> Map<String, V> map(JsonNode node, String name, Function<JsonNode, V> reader) {
        Map<String, V> map = new LinkedHashMap<>();
        node.path(name).properties().forEach(entry -> map.put(entry.getKey(), reader.apply(entry.getValue())));
        return Collections.unmodifiableMap(map);
    }
}
