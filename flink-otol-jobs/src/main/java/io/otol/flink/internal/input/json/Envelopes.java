package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.RecordLimit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows inside Kafka Connect's envelope, Debezium's change events, and batches. Each message is judged by itself,
 * and a layer that an option names a field in, such as {@code after.units}, stays.
 */
final class Envelopes {
    /** Each row gets a copy of its batch's own fields, so their product needs a limit. */
    private static final int MOST_BYTES = 4 * RecordLimit.MOST_BYTES;

    private final Schema schema;
    private final ChangeEvents changes;
    private final Set<String> targets;
    private final Set<String> named;

    Envelopes(Schema schema) {
        this.schema = schema;
        changes = new ChangeEvents(schema);
        String target = schema.fields().roles().getOrDefault(Role.TARGET, "");
        targets = Stream.concat(Stream.of(target), FieldRoles.listedIn(Role.TARGET, target).stream())
                .map(Envelopes::outermost)
                .collect(Collectors.toSet());
        named = schema.namedFields()
                .filter(name -> name.matches(".+[.\\[].*"))
                .map(Envelopes::outermost)
                .collect(Collectors.toSet());
    }

    private static String outermost(String path) {
        return Names.loose(path.replaceFirst("[.\\[].*", ""));
    }

    /** Null if the message is itself a record, or broken. */
    @Nullable
    List<byte[]> open(byte[] message) {
        if (!EnvelopeSigns.mayWrap(message)) {
            return null;
        }
        try {
            JsonNode whole = JsonTrees.EXACT.readTree(message);
            List<JsonNode> rows = new ArrayList<>();
            for (JsonNode part : isBatch(whole) ? whole : List.of(whole)) {
                List<JsonNode> samples = PrometheusRanges.samples(part, schema);
                rows.addAll(samples != null ? samples : unbatched(row(part)));
            }
            return rows.size() == 1 && rows.get(0).equals(whole) ? null : written(rows);
        } catch (IOException | NumberFormatException broken) {
            return null;
        }
    }

    private JsonNode row(JsonNode message) {
        JsonNode row = message;
        if (row.size() == 2
                && row.has("schema")
                && row.has("payload")
                && !named.contains("payload")
                && !hasTarget(row)) {
            if (row.get("payload").isNull()) {
                throw new RefusedException("a tombstone: the envelope has no payload");
            }
            row = ConnectTypes.plain(row.get("payload"), row.get("schema"));
        }
        boolean keepsLayer = named.contains("after") || named.contains("before");
        if (!ChangeEvents.isOne(row) || (hasTarget(row) && !keepsLayer)) {
            return changes.flattened(row);
        }
        JsonNode event = changes.plain(row);
        return keepsLayer ? event : changes.row(event);
    }

    /** A batch has no target of its own, and one array of objects: its only field, or one whose objects have the target. */
    private List<JsonNode> unbatched(JsonNode record) {
        List<String> batches = record.properties().stream()
                .filter(field -> isBatch(field.getValue())
                        && !named.contains(Names.loose(field.getKey()))
                        && !field.getKey().equals(schema.container())
                        && (record.size() == 1 || elements(field.getValue()).anyMatch(this::hasTarget)))
                .map(Map.Entry::getKey)
                .toList();
        if (batches.size() != 1 || hasTarget(record)) {
            return List.of(record);
        }
        if ((long) record.size() * record.get(batches.get(0)).size() > MOST_BYTES / 8) {
            throw tooLarge();
        }
        return elements(record.get(batches.get(0)))
                .<JsonNode>map(element -> {
                    ObjectNode row = JsonTrees.EXACT.createObjectNode().setAll((ObjectNode) record);
                    row.remove(batches.get(0));
                    return row.setAll((ObjectNode) element);
                })
                .toList();
    }

    private static boolean isBatch(JsonNode node) {
        return node.isArray() && !node.isEmpty() && elements(node).allMatch(JsonNode::isObject);
    }

    private static Stream<JsonNode> elements(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false);
    }

    private boolean hasTarget(JsonNode record) {
        return record.properties().stream().anyMatch(field -> targets.contains(outermost(field.getKey())));
    }

    private static List<byte[]> written(List<JsonNode> rows) throws IOException {
        List<byte[]> records = new ArrayList<>();
        long bytes = 0;
        for (JsonNode row : rows) {
            records.add(JsonTrees.EXACT.writeValueAsBytes(row));
            bytes += records.get(records.size() - 1).length;
            if (bytes > MOST_BYTES) {
                throw tooLarge();
            }
        }
        return records;
    }

    private static RefusedException tooLarge() {
        return new RefusedException(
                "the batch's rows, each with the batch's own fields, are larger than the limit of 16 MiB");
    }
}
