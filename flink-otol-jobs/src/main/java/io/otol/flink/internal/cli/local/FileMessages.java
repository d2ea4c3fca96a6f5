package io.otol.flink.internal.cli.local;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.record.Event;
import io.otol.flink.record.Origin;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file's records as messages. A table's rows become JSON; what is broken goes as it is, for the job to reject. */
public final class FileMessages implements Closeable {
    private final Schema schema;
    private final FileRecords records;
    private final JsonLine line = new JsonLine();
    private Iterator<Decoded> pending = Collections.emptyIterator();

    public FileMessages(Location location, Schema schema) throws IOException {
        this.schema = schema.with(Schema.Trait.KEEPS_RAW, true);
        records = new FileRecords(LocalInputs.open(location), "", this.schema);
    }

    /** Null at the end. */
    public @Nullable Message next() throws IOException {
        if (!pending.hasNext()) {
            if (!records.advance()) {
                return null;
            }
            pending = records.decoded().iterator();
        }
        Decoded decoded = pending.next();
        String key = decoded.key();
        Origin origin = decoded.event() != null
                ? decoded.event().origin()
                : requireNonNull(decoded.rejection()).origin();
        byte[] record = requireNonNull(origin).raw();
        Frame frame = records.frame();
        return new Message(
                Event.NO_KEY.equals(key) ? null : key,
                schema.is(Dialect.Layout.TABLE) && frame.problem() == null && !isTotal(decoded)
                        ? rowAsJson(record)
                        : onOneLine(record));
    }

    @Override
    public void close() throws IOException {
        records.close();
    }

    private static boolean isTotal(Decoded decoded) {
        return decoded.rejection() != null && decoded.rejection().reason().equals(Assembler.TOTAL);
    }

    private static byte[] onOneLine(byte[] record) {
        for (int i = 0; i < record.length; i++) {
            record[i] = record[i] == '\n' || record[i] == '\r' ? (byte) ' ' : record[i];
        }
        return record;
    }

    private byte[] rowAsJson(byte[] row) {
        List<String> cells = new Cells(schema.syntax().delimiter()).splitOrEmpty(Encodings.decode(row));
        if (!Cells.fit(cells, schema.syntax().columns().size())) {
            return onOneLine(row);
        }
        return line.of(cells, (unused, json) -> {
            for (int i = 0; i < schema.syntax().columns().size(); i++) {
                if (!schema.syntax().columns().get(i).isEmpty()) {
                    writeCell(schema.syntax().columns().get(i), cells.get(i), json);
                }
            }
        });
    }

    private void writeCell(String column, String cell, JsonGenerator json) throws IOException {
        Role role = schema.roleOf(column);
        boolean isName = role == Role.KEY || role == Role.ID;
        double number = Numbers.parse(cell, schema.hasDecimalComma(column));
        json.writeFieldName(column);
        if (isName
                ? cell.isEmpty()
                : cell.isEmpty() || (schema.isMissing(cell) && schema.sampledKind(column) == Kind.NUMBER)) {
            json.writeNull();
        } else if (isName
                || schema.sampledKind(column) != Kind.NUMBER
                || !Double.isFinite(number)
                || cell.matches("0\\d+")) {
            json.writeString(isName ? Numbers.canonical(cell) : cell);
        } else if (cell.matches("-?\\d+") && !cell.startsWith("-0")) {
            // As it is spelt: a long whole number may be a key or an id, which a double would round.
            json.writeNumber(cell);
        } else {
            json.writeNumber(number);
        }
    }
}
