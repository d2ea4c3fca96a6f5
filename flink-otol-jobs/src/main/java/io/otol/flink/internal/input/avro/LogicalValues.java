package io.otol.flink.internal.input.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.input.json.ConnectTypes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.avro.LogicalType;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Spells Avro's logical types as a JSON record would have them. */
final class LogicalValues {
    private static final int LONGEST_DECIMAL = 200;
    private static final int UUID_BYTES = 16;
    private static final String CONNECT_NAME = "connect.name";

    private LogicalValues() {}

    /**
     * ISO 8601, or null for a plain number. It goes by the type's name, since the library does not know all of them.
     *
     * @throws DateTimeException or {@link ArithmeticException} if there is no such time
     */
    static @Nullable String time(Schema type, long count) {
        String name = type.getProp(LogicalType.LOGICAL_TYPE_PROP);
        if (name == null) {
            return null;
        }
        ChronoUnit unit = name.endsWith("millis")
                ? ChronoUnit.MILLIS
                : name.endsWith("micros") ? ChronoUnit.MICROS : ChronoUnit.NANOS;
        return switch (name) {
            case "date" -> LocalDate.ofEpochDay(count).toString();
            case "time-millis", "time-micros" ->
                DateTimeFormatter.ISO_LOCAL_TIME.format(
                        LocalTime.ofNanoOfDay(Duration.of(count, unit).toNanos()));
            case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
                Instant.EPOCH.plus(count, unit).toString();
            case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                        LocalDate.EPOCH.atStartOfDay().plus(count, unit));
            default -> null;
        };
    }

    /** What Kafka Connect's name for the type makes of a value; null if nothing, or if Avro has its own name for it. */
    static @Nullable UnaryOperator<JsonNode> connectType(Schema type) {
        String name = type.getProp(CONNECT_NAME);
        return name == null || type.getProp(LogicalType.LOGICAL_TYPE_PROP) != null ? null : ConnectTypes.scalar(name);
    }

    /** Whether the record is Debezium's decimal of any scale: an int, and then bytes. */
    static boolean isVariableDecimal(Schema record) {
        return (ConnectTypes.VARIABLE_DECIMAL.equals(record.getFullName())
                        || ConnectTypes.VARIABLE_DECIMAL.equals(record.getProp(CONNECT_NAME)))
                && record.getFields().stream()
                        .map(field -> field.schema().getType())
                        .toList()
                        .equals(List.of(Schema.Type.INT, Schema.Type.BYTES));
    }

    /** @throws ArithmeticException if it is empty or absurdly long */
    static String decimal(byte[] unscaled, int scale) {
        if (unscaled.length == 0
                || unscaled.length > LONGEST_DECIMAL
                || scale > LONGEST_DECIMAL
                || scale < -LONGEST_DECIMAL) {
            throw new ArithmeticException();
        }
        return new BigDecimal(new BigInteger(unscaled), scale).toPlainString();
    }

    static String text(Schema type, byte[] bytes) {
        if (bytes.length == UUID_BYTES && "uuid".equals(type.getProp(LogicalType.LOGICAL_TYPE_PROP))) {
            ByteBuffer halves = ByteBuffer.wrap(bytes);
            return new UUID(halves.getLong(), halves.getLong()).toString();
        }
        return text(bytes);
    }

    /** Bytes that are text are that, since a schema may turn one into the other. Others are spelt in hexadecimal. */
    static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        boolean isText = text.chars().noneMatch(c -> c == '\ufffd' || (c < ' ' && !Character.isWhitespace(c)));
        return isText ? text : "0x" + HexFormat.of().formatHex(bytes);
    }
}
