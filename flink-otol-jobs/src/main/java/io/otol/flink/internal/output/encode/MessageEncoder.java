package io.otol.flink.internal.output.encode;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.channel.RejectionChannel;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import java.util.List;
import java.util.stream.IntStream;

/** Encodes a channel's records as messages of a limited size. Not safe for several threads. */
public final class MessageEncoder<T> {
    /** An escaped byte takes six, so this much of a rejected record fits a default broker's message. */
    private static final List<Column<Rejection>> SHORT_REJECTION = RejectionChannel.columnsUpTo(128 << 10);

    private final OutputForm form;
    private final LineEncoder<T> records;
    private final LineEncoder<Rejection> rejections;
    private final Column<T> key;

    public MessageEncoder(Channel<T> channel, OutputForm form) {
        this.form = form;
        records = Encoders.of(form, channel);
        rejections = Encoders.of(form, Channels.REJECTED, SHORT_REJECTION);
        key = channel.columns("key").get(0);
    }

    public String key(T record) {
        return requireNonNullElse((String) key.get(record), Event.NO_KEY);
    }

    public byte[] line(T record) {
        return record instanceof Rejection rejection ? rejections.line(rejection) : records.line(record);
    }

    /** For a line that is longer than the room: a model in parts, or a rejection with less of its record. Else empty. */
    public List<byte[]> fit(T record, byte[] line, int room) {
        if (record instanceof Rejection rejection) {
            return IntStream.iterate(Math.min(room, line.length), bytes -> bytes > 0, bytes -> bytes / 2)
                    .mapToObj(bytes -> Encoders.of(form, Channels.REJECTED, RejectionChannel.columnsUpTo(bytes - 1))
                            .line(rejection))
                    .filter(shorter -> shorter.length <= room)
                    .limit(1)
                    .toList();
        }
        return record instanceof ModelExport model ? ModelParts.split(model, line, room) : List.of();
    }
}
