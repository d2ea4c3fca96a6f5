package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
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
    static final int DEEPEST = 64;

    static final int LONGEST_NAME = 1024;

    static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(DEEPEST)
                    .maxNameLength(LONGEST_NAME)
                    .build())
            .build();

    /** It keeps each number's digits, since one may be a key. */
    static final ObjectMapper EXACT = JsonMapper.builder(FACTORY.copy())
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
