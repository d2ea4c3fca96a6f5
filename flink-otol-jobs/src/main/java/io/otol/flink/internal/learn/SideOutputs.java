package io.otol.flink.internal.learn;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.record.Rejection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.OutputTag;

/** The channels as Flink's side outputs. */
final class SideOutputs {
    private static final Map<Channel<?>, OutputTag<?>> TAGS = new ConcurrentHashMap<>();

    static final OutputTag<Rejection> REJECTED = of(Channels.REJECTED);

    private SideOutputs() {}

    @SuppressWarnings("unchecked")
    static <T> OutputTag<T> of(Channel<T> channel) {
        return (OutputTag<T>) TAGS.computeIfAbsent(
                channel, any -> new OutputTag<>(channel.name(), TypeInformation.of(channel.type())));
    }
}
