package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.encode.Output;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.internal.output.sink.Messages;
import io.otol.flink.internal.output.sink.TopicSink;
import io.otol.flink.record.Rejection;
import java.util.Optional;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Adds the job's outputs to its graph.
 *
 * @param mayBeRescaled whether Flink may run more subtasks than one where one is asked for
 */
record Sinks(Arguments arguments, KafkaAccess access, String group, boolean mayBeRescaled) {

    /** Returns the rejections of records that are too large for their topic, if the output is one. */
    <T> Optional<DataStream<Rejection>> write(DataStream<T> stream, Option<Location> option, Output<T> output) {
        Location location = arguments.find(option).orElse(null);
        if (location instanceof Location.Topic topic) {
            return Optional.of(send(stream, topic, output));
        }
        if (location != null && !location.name().equals("/dev/null")) {
            toFirstSubtask(stream)
                    .sinkTo(new LineSink<>(location, output.fields(), arguments.get(Options.ACCEPT_LOSS)))
                    .name(output.name())
                    .uid("otol-" + output.name() + "-lines")
                    .setParallelism(1);
        }
        return Optional.empty();
    }

    /** Only where it is needed, since it keeps the operators from being chained. */
    <T> DataStream<T> toFirstSubtask(DataStream<T> stream) {
        return mayBeRescaled ? stream.global() : stream;
    }

    private <T> DataStream<Rejection> send(DataStream<T> stream, Location.Topic topic, Output<T> output) {
        int limit = new Topics(access).messageLimit(topic);
        TopicSink.Transactions transactions = arguments.get(Options.DELIVERY).equals("exactly-once")
                ? new TopicSink.Transactions(
                        group + "-" + output.name() + "-" + topic.name(), arguments.get(Options.POOL_TRANSACTIONS))
                : null;
        SingleOutputStreamOperator<Tuple2<byte[], byte[]>> messages = stream.process(
                        new Messages<>(output, topic.name(), limit), Messages.TYPE)
                .name(output.name() + " as messages")
                .uid("otol-" + output.name() + "-messages");
        messages.sinkTo(TopicSink.of(topic, access, limit, transactions))
                .name(output.name())
                .uid("otol-" + output.name() + "-kafka");
        return messages.getSideOutput(Messages.TOO_LARGE);
    }
}
