package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.Names;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.Base64;

/** Kafka Connect writes a decimal as Base64 and a date as a count of days, which only its schema tells. */
final class ConnectTypes {
    private static final int LONGEST_DECIMAL = 200;

    private ConnectTypes() {}

    /** The value with those as a number and as ISO 8601. An object is changed in place. */
    static JsonNode plain(JsonNode value, JsonNode schema) {
        String type = schema.path("name").asText();
        if (value instanceof ObjectNode row) {
            for (JsonNode field : schema.path("fields")) {
                String name = field.path("field").asText();
                if (row.has(name)) {
                    row.set(name, plain(row.get(name), field));
                }
            }
        } else if (value.isInt()
                && (type.equals("org.apache.kafka.connect.data.Date") || type.equals("io.debezium.time.Date"))) {
            return new TextNode(LocalDate.ofEpochDay(value.asInt()).toString());
        } else if (value.isTextual()
                && type.equals("org.apache.kafka.connect.data.Decimal")
                && schema.path("type").asText().equals("bytes")) {
            return decimal(value.asText(), schema.at("/parameters/scale").asInt());
        }
        return value;
    }

    private static JsonNode decimal(String text, int scale) {
        try {
            if (text.length() <= LONGEST_DECIMAL && scale >= -LONGEST_DECIMAL && scale <= LONGEST_DECIMAL) {
                return new DoubleNode(
                        new BigDecimal(new BigInteger(Base64.getDecoder().decode(text)), scale).doubleValue());
            }
        } catch (IllegalArgumentException e) {
            throw new RefusedException("the decimal " + Names.quote(text) + " is not in Base64, as its schema says");
        }
        throw new RefusedException("a decimal is longer than the limit of 200 characters");
    }
}
