package io.otol.flink.internal.sql;

import io.otol.flink.internal.channel.Column;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericMapData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.DataType;

/** Columns as SQL's types and rows. */
final class RowEncoder {
    private RowEncoder() {}

    static DataType type(List<? extends Column<?>> columns) {
        return DataTypes.ROW(columns.stream()
                .map(column -> DataTypes.FIELD(column.name(), type(column)))
                .toList());
    }

    private static DataType type(Column<?> column) {
        return switch (column.type()) {
            case TEXT, LABEL -> DataTypes.STRING();
            case NUMBER -> DataTypes.DOUBLE();
            case INT -> DataTypes.INT();
            case COUNT -> DataTypes.BIGINT();
            case TIME -> DataTypes.TIMESTAMP_LTZ(3);
            case FLAG -> DataTypes.BOOLEAN();
            case BYTES -> DataTypes.BYTES();
            case TEXT_LIST -> DataTypes.ARRAY(DataTypes.STRING());
            case TEXT_MAP, JSON_MAP -> DataTypes.MAP(DataTypes.STRING(), DataTypes.STRING());
            case NUMBER_MAP -> DataTypes.MAP(DataTypes.STRING(), DataTypes.DOUBLE());
            case ROW -> type(column.members());
            case ROW_LIST -> DataTypes.ARRAY(type(column.members()));
        };
    }

    static RowData row(Object record, List<? extends Column<?>> columns) {
        GenericRowData row = new GenericRowData(columns.size());
        for (int i = 0; i < columns.size(); i++) {
            Object value = columns.get(i).get(record);
            row.setField(i, value == null ? null : field(columns.get(i), value));
        }
        return row;
    }

    private static Object field(Column<?> column, Object value) {
        return switch (column.type()) {
            case NUMBER, INT, COUNT, FLAG, BYTES -> value;
            case TEXT, LABEL -> StringData.fromString(value.toString());
            case TIME -> TimestampData.fromEpochMillis((long) value);
            case TEXT_MAP, JSON_MAP, NUMBER_MAP -> {
                Map<Object, Object> entries = new LinkedHashMap<>();
                ((Map<?, ?>) value).forEach((name, entry) -> entries.put(plain(name), plain(entry)));
                yield new GenericMapData(entries);
            }
            case ROW -> row(value, column.members());
            case TEXT_LIST ->
                new GenericArrayData(
                        ((List<?>) value).stream().map(RowEncoder::plain).toArray());
            case ROW_LIST ->
                new GenericArrayData(((List<?>) value)
                        .stream().map(element -> row(element, column.members())).toArray());
        };
    }

    private static Object plain(Object value) {
        return value instanceof String text ? StringData.fromString(text) : value;
    }
}
