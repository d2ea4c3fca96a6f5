package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Numbers;
import java.time.Instant;
import java.util.Set;

/** Which of Debezium's change events are learned, and what their rows hold even where no schema says it. */
record ChangeEvents(Schema schema) {
    private static final String DELETED = "__deleted";
    private static final String OPERATION = "__op";

    /** Stands for a long value that an update did not touch. */
    private static final String UNAVAILABLE = "__debezium_unavailable_value";

    private static final Set<String> MONGO_SCALARS =
            Set.of("$oid", "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal");

    static boolean isOne(JsonNode message) {
        return message.path("op").isTextual() && (message.has("after") || message.has("before"));
    }

    /** With plain values in both its rows. MongoDB's are texts of JSON. */
    JsonNode plain(JsonNode event) {
        return JsonTrees.mapMembers(
                event,
                (name, value) ->
                        name.equals("after") || name.equals("before") ? plainMembers(JsonTrees.parsed(value)) : value);
    }

    /** @throws RefusedException if there is none to learn */
    JsonNode row(JsonNode event) {
        check(event.path("op").asText(), event.path("after").isObject());
        return event.path("after");
    }

    /** For a record that may be an event that Debezium has flattened to its row. @throws RefusedException as above */
    JsonNode flattened(JsonNode record) {
        if (!record.has(DELETED) && !record.has(OPERATION)) {
            return record;
        }
        // Whether a row is deleted may be the very thing to predict.
        if (!DELETED.equals(schema.field(Role.TARGET))) {
            check(
                    record.path(DELETED).asBoolean()
                            ? "d"
                            : record.path(OPERATION).asText("c"),
                    true);
        }
        return plainMembers(record);
    }

    private void check(String operation, boolean hasRow) {
        if (operation.equals("u") && !schema.has(Schema.Trait.LEARNS_UPDATES)) {
            throw new RefusedException(
                    "a change event that updates a row, which would be learned twice (see --learn-updates)");
        }
        if (!Set.of("c", "r", "u").contains(operation) || !hasRow) {
            throw new RefusedException("a change event that "
                    + (operation.equals("d") ? "deletes a row" : "brings no row") + ", so there is nothing to learn");
        }
    }

    private static JsonNode plainMembers(JsonNode row) {
        return JsonTrees.mapMembers(row, (name, value) -> plainValue(value));
    }

    private static JsonNode plainValue(JsonNode value) {
        // A document of the user's may have these two fields as well, and is spared unless the text could be Base64.
        if (ConnectTypes.isVariableDecimal(value)
                && Numbers.mayBeBase64(value.path("value").asText())) {
            return ConnectTypes.variableDecimal(value);
        }
        String only = value.isObject() && value.size() == 1 ? value.fieldNames().next() : "";
        if (MONGO_SCALARS.contains(only)) {
            return only.equals("$oid") ? value.path(only) : JsonTrees.parsed(value.path(only));
        }
        if (only.equals("$date")) {
            JsonNode time = plainValue(value.path(only));
            return time.isIntegralNumber()
                    ? new TextNode(Instant.ofEpochMilli(time.asLong()).toString())
                    : time;
        }
        return UNAVAILABLE.equals(value.textValue()) ? NullNode.instance : plainMembers(value);
    }
}
