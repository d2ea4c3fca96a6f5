package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.otol.flink.internal.text.Encodings;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.UUID;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Parquet's values as JSON, by their logical types. They are spelt as Avro's are. */
final class ParquetValues {
    /** The Julian day of 1 January 1970, which Spark's and Impala's timestamps count from. */
    private static final int JULIAN_EPOCH = 2_440_588;

    private ParquetValues() {}

    static void writeObject(Group group, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (int field = 0; field < group.getType().getFieldCount(); field++) {
            json.writeFieldName(group.getType().getFieldName(field));
            writeField(group, field, json);
        }
        json.writeEndObject();
    }

    private static void writeField(Group group, int field, JsonGenerator json) throws IOException {
        if (group.getType().getType(field).isRepetition(Type.Repetition.REPEATED)) {
            json.writeStartArray();
            for (int i = 0; i < group.getFieldRepetitionCount(field); i++) {
                writeValue(group, field, i, json);
            }
            json.writeEndArray();
        } else if (group.getFieldRepetitionCount(field) == 0) {
            json.writeNull();
        } else {
            writeValue(group, field, 0, json);
        }
    }

    private static void writeValue(Group group, int field, int index, JsonGenerator json) throws IOException {
        Type type = group.getType().getType(field);
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        if (!type.isPrimitive()) {
            writeGroup(group.getGroup(field, index), logical, json);
            return;
        }
        switch (type.asPrimitiveType().getPrimitiveTypeName()) {
            case BOOLEAN -> json.writeBoolean(group.getBoolean(field, index));
            case FLOAT -> json.writeNumber(group.getFloat(field, index));
            case DOUBLE -> json.writeNumber(group.getDouble(field, index));
            case INT32 ->
                writeWhole(
                        isUnsigned(logical)
                                ? Integer.toUnsignedLong(group.getInteger(field, index))
                                : group.getInteger(field, index),
                        logical,
                        json);
            case INT64 -> writeWhole(group.getLong(field, index), logical, json);
            case INT96 -> {
                ByteBuffer bytes = group.getInt96(field, index).toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
                long nanos = bytes.getLong();
                json.writeString(Instant.EPOCH
                        .plus(Duration.ofDays(bytes.getInt() - JULIAN_EPOCH).plusNanos(nanos))
                        .toString());
            }
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                writeBytes(group.getBinary(field, index).getBytes(), logical, json);
        }
    }

    /** A list or a map is a group around one repeated field. */
    private static void writeGroup(Group group, @Nullable LogicalTypeAnnotation logical, JsonGenerator json)
            throws IOException {
        Type inner = group.getType().getType(0);
        int members = inner.isPrimitive() ? 0 : inner.asGroupType().getFieldCount();
        if (logical instanceof ListLogicalTypeAnnotation && members == 1) {
            json.writeStartArray();
            for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
                writeField(group.getGroup(0, i), 0, json);
            }
            json.writeEndArray();
        } else if (logical instanceof ListLogicalTypeAnnotation) {
            writeField(group, 0, json);
        } else if (logical instanceof MapLogicalTypeAnnotation && members == 2) {
            json.writeStartObject();
            for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
                json.writeFieldName(group.getGroup(0, i).getValueToString(0, 0));
                writeField(group.getGroup(0, i), 1, json);
            }
            json.writeEndObject();
        } else {
            writeObject(group, json);
        }
    }

    private static boolean isUnsigned(@Nullable LogicalTypeAnnotation logical) {
        return logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned();
    }

    private static void writeWhole(long value, @Nullable LogicalTypeAnnotation logical, JsonGenerator json)
            throws IOException {
        if (logical instanceof DateLogicalTypeAnnotation) {
            json.writeString(LocalDate.ofEpochDay(value).toString());
        } else if (logical instanceof TimestampLogicalTypeAnnotation timestamp) {
            Instant instant = Instant.EPOCH.plus(span(value, timestamp.getUnit()));
            json.writeString(
                    timestamp.isAdjustedToUTC()
                            ? instant.toString()
                            : LocalDateTime.ofInstant(instant, ZoneOffset.UTC).toString());
        } else if (logical instanceof TimeLogicalTypeAnnotation time) {
            json.writeString(
                    LocalTime.MIDNIGHT.plus(span(value, time.getUnit())).toString());
        } else if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
            json.writeNumber(BigDecimal.valueOf(value, decimal.getScale()));
        } else {
            json.writeNumber(isUnsigned(logical) ? Long.toUnsignedString(value) : Long.toString(value));
        }
    }

    private static Duration span(long count, LogicalTypeAnnotation.TimeUnit unit) {
        return Duration.of(
                count,
                switch (unit) {
                    case MILLIS -> ChronoUnit.MILLIS;
                    case MICROS -> ChronoUnit.MICROS;
                    case NANOS -> ChronoUnit.NANOS;
                });
    }

    private static void writeBytes(byte[] bytes, @Nullable LogicalTypeAnnotation logical, JsonGenerator json)
            throws IOException {
        if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
            json.writeNumber(new BigDecimal(new BigInteger(bytes), decimal.getScale()));
        } else if (logical instanceof UUIDLogicalTypeAnnotation) {
            ByteBuffer halves = ByteBuffer.wrap(bytes);
            json.writeString(new UUID(halves.getLong(), halves.getLong()).toString());
        } else {
            json.writeString(
                    Encodings.isUtf8(bytes)
                            ? new String(bytes, UTF_8)
                            : "0x" + HexFormat.of().formatHex(bytes));
        }
    }
}
