package io.otol.flink.internal.job;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.migrate.EarlierGraphs;
import io.otol.flink.internal.output.sink.TopicSink;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each job transactional ids of its own, since two sinks with the same ones fence each other. */
record TransactionNames(
        String group, Supplier<String> jobId, @Nullable StoredJob stored) {
    /** A restored job keeps its prefix, unless it has another group or topic now. The group comes first, for the broker's ACLs. */
    String prefix(String sinkUid, Channel<?> channel, Location.Topic topic) {
        String output = "-" + channel.name() + "-" + topic.name();
        return Stream.ofNullable(stored)
                .flatMap(job -> job.writerStates(sinkUid).stream())
                .map(TopicSink::prefixIn)
                .filter(EarlierGraphs.transactionPrefixes(group, output).asMatchPredicate())
                .findAny()
                .orElseGet(() -> group + "-" + jobId.get() + output);
    }
}
