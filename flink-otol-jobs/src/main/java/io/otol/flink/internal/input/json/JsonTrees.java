package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.BiFunction;

/** Records as trees, for those that are reshaped before they are read. */
final class JsonTrees {
    /** It keeps each number's digits, since one may be a key. */
    static final ObjectMapper EXACT = JsonMapper.builder(JsonRecords.FACTORY.copy())
            .enable(
                    DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
                    DeserializationFeature.FAIL_ON_TRAILING_TOKENS,
                    DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private JsonTrees() {}

    /** The JSON that a text holds. Any other value stays as it is. */
    static JsonNode parsed(JsonNode text) {
        try {
            return text.isTextual() && !text.asText().isBlank() ? EXACT.readTree(text.asText()) : text;
        } catch (JsonProcessingException | NumberFormatException notJson) {
            return text;
        }
    }

    /** A copy with each member changed, given its name; an array's elements have an empty one. */
    static JsonNode mapMembers(JsonNode value, BiFunction<String, JsonNode, JsonNode> change) {
        if (value.isObject()) {
            ObjectNode copy = EXACT.createObjectNode();
            value.properties()
                    .forEach(member -> copy.set(member.getKey(), change.apply(member.getKey(), member.getValue())));
            return copy;
        }
        if (value.isArray()) {
            ArrayNode copy = EXACT.createArrayNode();
            value.forEach(element -> copy.add(change.apply("", element)));
            return copy;
        }
        return value;
    }
}
