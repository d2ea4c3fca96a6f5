package io.otol.flink.internal.job;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.LearningGraph;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.internal.output.sink.ExportFile;
import io.otol.flink.internal.output.sink.ExportSink;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.internal.output.sink.Messages;
import io.otol.flink.internal.output.sink.TopicSink;
import io.otol.flink.internal.output.sink.Transactions;
import io.otol.flink.record.Rejection;
import java.util.Arrays;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Adds the job's outputs to its graph.
 *
 * @param mayBeRescaled whether Flink may run more subtasks than one where one is asked for
 */
record Sinks(
        Arguments arguments,
        KafkaAccess access,
        TransactionNames names,
        OutputForm form,
        LearningOptions options,
        boolean onCluster,
        boolean mayBeRescaled) {

    <T> Optional<DataStream<Rejection>> write(LearningGraph graph, Channel<T> channel) {
        return write(graph.stream(channel), channel);
    }

    /** Returns the rejections of records that are too large for their topic, if the output is one. */
    <T> Optional<DataStream<Rejection>> write(DataStream<T> stream, Channel<T> channel) {
        Location location = arguments.find(Options.of(channel)).orElse(null);
        if (location instanceof Location.Topic topic) {
            return Optional.of(send(stream, topic, channel));
        }
        if (location != null && !location.name().equals("/dev/null")) {
            toFirstSubtask(stream)
                    .sinkTo(lines(location, channel))
                    .name(channel.name())
                    .uid("otol-" + channel.name() + "-lines")
                    .setParallelism(1);
        }
        return Optional.empty();
    }

    @SuppressWarnings("unchecked") // The channel of models has models.
    private <T> Sink<T> lines(Location location, Channel<T> channel) {
        LineSink.Restore restore =
                new LineSink.Restore(arguments.has(Options.FROM_SAVEPOINT), arguments.get(Options.ACCEPT_LOSS));
        return channel == Channels.MODELS && location instanceof Location.File file && file.isPlain()
                ? (Sink<T>) new ExportSink(
                        file,
                        family(options),
                        options.input().endless(),
                        arguments.has(Options.STATE_TTL),
                        onCluster,
                        restore)
                : new LineSink<>(location, channel, form, restore);
    }

    static ExportFile.Family family(LearningOptions options) {
        return new ExportFile.Family(
                options.spec().structure(), options.models().meaning().get("target"));
    }

    /** Only where it is needed, since it keeps the operators from being chained. */
    <T> DataStream<T> toFirstSubtask(DataStream<T> stream) {
        return mayBeRescaled ? stream.global() : stream;
    }

    private <T> DataStream<Rejection> send(DataStream<T> stream, Location.Topic topic, Channel<T> channel) {
        int limit = new Topics(access).messageLimit(topic);
        String uid = "otol-" + channel.name() + "-kafka";
        Transactions transactions = arguments.get(Options.DELIVERY).equals("exactly-once")
                ? new Transactions(
                        names.prefix(uid, channel, topic),
                        arguments.get(Options.POOL_TRANSACTIONS),
                        !options.input().endless(),
                        names.stored() != null && names.stored().isOfStop()
                                ? names.stored().number()
                                : 0,
                        arguments.get(Options.ACCEPT_LOSS))
                : null;
        SingleOutputStreamOperator<Tuple2<byte[], byte[]>> messages = stream.process(
                        new Messages<>(channel, form, topic.name(), limit), Messages.TYPE)
                .name(channel.name() + " as messages")
                .uid("otol-" + channel.name() + "-messages");
        // Behind a shuffle, the sink commits during a learner's closing pass, and ends only after all learners.
        DataStream<Tuple2<byte[], byte[]>> routed = transactions != null && transactions.held()
                ? messages.keyBy(message -> Arrays.hashCode(message.f0), Types.INT)
                : messages;
        routed.sinkTo(TopicSink.of(topic, access, limit, transactions))
                .name(channel.name())
                .uid(uid);
        return messages.getSideOutput(Messages.TOO_LARGE);
    }
}
