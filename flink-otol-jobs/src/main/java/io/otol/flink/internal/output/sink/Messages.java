package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.output.encode.MessageEncoder;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** Turns records into a topic's messages. One that is too large would fail the job at each restart, so it is fitted or rejected. */
public final class Messages<T> extends ProcessFunction<T, Tuple2<byte[], byte[]>> {
    private static final long serialVersionUID = 1L;

    public static final TypeInformation<Tuple2<byte[], byte[]>> TYPE = Types.TUPLE(
            PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO,
            PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO);
    public static final OutputTag<Rejection> TOO_LARGE =
            new OutputTag<>("too large", TypeInformation.of(Rejection.class));

    /** The headers of a batch and of its one record. */
    private static final int FRAMING_BYTES = 100;

    private final Channel<T> channel;
    private final OutputForm form;
    private final String topic;
    private final int limit;
    private transient MessageEncoder<T> encoder;
    private transient long records;
    private transient boolean hasSaid;

    public Messages(Channel<T> channel, OutputForm form, String topic, int limit) {
        this.form = form;
        this.channel = channel;
        this.topic = topic;
        this.limit = limit;
    }

    @Override
    public void open(OpenContext context) {
        encoder = new MessageEncoder<>(channel, form);
    }

    @Override
    public void processElement(T value, Context context, Collector<Tuple2<byte[], byte[]>> out) {
        records++;
        String key = encoder.key(value);
        byte[] keyBytes = key.getBytes(UTF_8);
        byte[] line = encoder.line(value);
        int room = limit - FRAMING_BYTES - keyBytes.length;
        if (line.length <= room) {
            out.collect(Tuple2.of(keyBytes, line));
            return;
        }
        List<byte[]> fitted = encoder.fit(value, line, room);
        fitted.forEach(message -> out.collect(Tuple2.of(keyBytes, message)));
        if (fitted.isEmpty()) {
            String reason = "a record of --" + channel.name() + " is too large for a message of topic "
                    + Names.quote(topic) + ": it has " + line.length + " bytes, and there is room for "
                    + Math.max(0, room) + " (max.message.bytes, max.request.size)";
            if (!(value instanceof Rejection)) {
                context.output(
                        TOO_LARGE,
                        new Rejection(
                                reason, key, new Origin("--" + channel.name() + " record ", records, line), null));
            } else if (!hasSaid) {
                hasSaid = true;
                Notices.give(reason + "; such rejections are only counted");
            }
        }
    }
}
