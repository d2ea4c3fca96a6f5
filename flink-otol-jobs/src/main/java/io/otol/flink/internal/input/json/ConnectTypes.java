package io.otol.flink.internal.input.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.text.Names;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The named types of Kafka Connect and Debezium, whose meaning only a schema tells, as a plain record would spell them. */
public final class ConnectTypes {
    /** A record of a {@code scale} and the bytes of an unscaled {@code value}. */
    public static final String VARIABLE_DECIMAL = "io.debezium.data.VariableScaleDecimal";

    private static final String CONNECT = "org.apache.kafka.connect.data.";
    private static final String TIME = "io.debezium.time.";
    private static final int LONGEST_DECIMAL = 200;
    private static final int LAST_YEAR = 9999;
    private static final Pattern OFFSET = Pattern.compile("(Z|[-+]\\d\\d:\\d\\d)$");
    private static final Pattern INTERVAL =
            Pattern.compile("P(-?\\d+)Y(-?\\d+)M(-?\\d+)DT(-?\\d+)H(-?\\d+)M(-?\\d+(?:\\.\\d+)?)S");

    /** Of each part of an interval. A year has 365.25 days, as in Debezium's own numeric form of one. */
    private static final double[] INTERVAL_SECONDS = {365.25 * 86_400, 365.25 / 12 * 86_400, 86_400, 3600, 60, 1};

    private static final UnaryOperator<JsonNode> DATE =
            sinceEpoch(ChronoUnit.DAYS, time -> time.toLocalDate().toString());
    private static final Map<String, UnaryOperator<JsonNode>> SCALARS = Map.ofEntries(
            Map.entry(CONNECT + "Date", DATE),
            Map.entry(CONNECT + "Time", timeOfDay(ChronoUnit.MILLIS)),
            Map.entry(CONNECT + "Timestamp", sinceEpoch(ChronoUnit.MILLIS, time -> local(time) + "Z")),
            Map.entry(TIME + "Date", DATE),
            Map.entry(TIME + "Time", timeOfDay(ChronoUnit.MILLIS)),
            Map.entry(TIME + "MicroTime", timeOfDay(ChronoUnit.MICROS)),
            Map.entry(TIME + "NanoTime", timeOfDay(ChronoUnit.NANOS)),
            Map.entry(TIME + "Timestamp", sinceEpoch(ChronoUnit.MILLIS, ConnectTypes::local)),
            Map.entry(TIME + "MicroTimestamp", sinceEpoch(ChronoUnit.MICROS, ConnectTypes::local)),
            Map.entry(TIME + "NanoTimestamp", sinceEpoch(ChronoUnit.NANOS, ConnectTypes::local)),
            Map.entry(
                    TIME + "ZonedTimestamp",
                    ofText(text -> text.endsWith("infinity") ? NullNode.instance : new TextNode(text))),
            Map.entry(TIME + "ZonedTime", ofText(ConnectTypes::withoutOffset)),
            // These end in Z, although their column has no zone.
            Map.entry(TIME + "IsoDate", ofText(ConnectTypes::withoutOffset)),
            Map.entry(TIME + "IsoTime", ofText(ConnectTypes::withoutOffset)),
            Map.entry(TIME + "IsoTimestamp", ofText(ConnectTypes::withoutOffset)),
            Map.entry(TIME + "Interval", ofText(ConnectTypes::micros)),
            Map.entry("io.debezium.data.EnumSet", ofText(ConnectTypes::tags)),
            Map.entry("io.debezium.data.Json", JsonTrees::parsed));

    private ConnectTypes() {}

    /** What turns a number or a text of the named type into a plain value; null if it is one already. */
    public static @Nullable UnaryOperator<JsonNode> scalar(String name) {
        return SCALARS.get(name);
    }

    /** The value as the schema of Connect's JSON envelope describes it. */
    static JsonNode plain(JsonNode value, JsonNode schema) {
        String name = schema.path("name").asText();
        if (name.equals(VARIABLE_DECIMAL) && isVariableDecimal(value)) {
            return variableDecimal(value);
        }
        if (value.isObject() || value.isArray()) {
            Map<String, JsonNode> fields = new HashMap<>();
            schema.path("fields")
                    .forEach(field -> fields.put(field.path("field").asText(), field));
            JsonNode others = schema.path(value.isArray() ? "items" : "values");
            return JsonTrees.mapMembers(value, (member, inner) -> plain(inner, fields.getOrDefault(member, others)));
        }
        if (value.isTextual()
                && name.equals(CONNECT + "Decimal")
                && schema.path("type").asText().equals("bytes")) {
            return decimal(value.asText(), schema.at("/parameters/scale").asInt());
        }
        UnaryOperator<JsonNode> scalar = scalar(name);
        return scalar == null ? value : scalar.apply(value);
    }

    static boolean isVariableDecimal(JsonNode value) {
        return value.size() == 2
                && value.path("scale").isInt()
                && value.path("value").isTextual();
    }

    static JsonNode variableDecimal(JsonNode value) {
        return decimal(value.path("value").asText(), value.path("scale").asInt());
    }

    private static JsonNode decimal(String text, int scale) {
        if (text.length() > LONGEST_DECIMAL || scale < -LONGEST_DECIMAL || scale > LONGEST_DECIMAL) {
            throw new RefusedException("a decimal is longer than the limit of 200 characters");
        }
        try {
            return new DecimalNode(
                    new BigDecimal(new BigInteger(Base64.getDecoder().decode(text)), scale)
                            .setScale(Math.max(0, scale)));
        } catch (IllegalArgumentException e) {
            throw new RefusedException("the decimal " + Names.quote(text) + " is not in Base64, as its schema says");
        }
    }

    /** A time outside the calendar stands for a database's infinity, and is missing. */
    private static UnaryOperator<JsonNode> sinceEpoch(ChronoUnit unit, Function<LocalDateTime, String> spelling) {
        return count -> {
            if (!count.isIntegralNumber()) {
                return count;
            }
            try {
                LocalDateTime time = LocalDate.EPOCH.atStartOfDay().plus(count.asLong(), unit);
                return time.getYear() < 0 || time.getYear() > LAST_YEAR
                        ? NullNode.instance
                        : new TextNode(spelling.apply(time));
            } catch (DateTimeException | ArithmeticException e) {
                return NullNode.instance;
            }
        };
    }

    private static String local(LocalDateTime time) {
        return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }

    /** MySQL's may be a span of many days, which stays a number. */
    private static UnaryOperator<JsonNode> timeOfDay(ChronoUnit unit) {
        long day = Duration.ofDays(1).dividedBy(unit.getDuration());
        return count -> count.isIntegralNumber() && count.asLong() >= 0 && count.asLong() < day
                ? new TextNode(DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(count.asLong(), unit)))
                : count;
    }

    private static UnaryOperator<JsonNode> ofText(Function<String, JsonNode> reading) {
        return value -> value.isTextual() ? reading.apply(value.asText()) : value;
    }

    private static JsonNode withoutOffset(String text) {
        return new TextNode(OFFSET.matcher(text).replaceFirst(""));
    }

    private static JsonNode micros(String interval) {
        Matcher parts = INTERVAL.matcher(interval);
        if (!parts.matches()) {
            return new TextNode(interval);
        }
        double seconds = 0;
        for (int i = 0; i < INTERVAL_SECONDS.length; i++) {
            seconds += Double.parseDouble(parts.group(i + 1)) * INTERVAL_SECONDS[i];
        }
        return new DoubleNode(Math.rint(seconds * 1e6));
    }

    private static JsonNode tags(String set) {
        ArrayNode tags = JsonTrees.EXACT.createArrayNode();
        Arrays.stream(set.split(",", -1)).filter(tag -> !tag.isEmpty()).forEach(tags::add);
        return tags;
    }
}
