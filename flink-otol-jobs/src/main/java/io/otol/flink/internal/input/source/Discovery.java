package io.otol.flink.internal.input.source;

import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import org.apache.flink.api.connector.source.ReaderInfo;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.connector.source.SplitsAssignment;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.metrics.groups.SplitEnumeratorMetricGroup;

/** The context of the connector's enumerator, which makes it safe to look for new partitions every second. */
final class Discovery implements SplitEnumeratorContext<KafkaPartitionSplit> {
    /** Well within the usual {@code --max-delay}, so that a new partition is found before its events are late. */
    static final Map<String, String> SETTINGS = Map.of("partition.discovery.interval.ms", "1000");

    /** The connector fails the job at the first failure, and a broker that restarts would cause one. So many take five minutes or more. */
    private static final int FAILURES_IN_A_ROW = 300;

    private final SplitEnumeratorContext<KafkaPartitionSplit> context;
    private int failuresLeft;

    /** While it asks for new partitions' offsets, the connector would find them again and hand them out twice. */
    private int callsUnderWay;

    Discovery(SplitEnumeratorContext<KafkaPartitionSplit> context) {
        this.context = context;
    }

    @Override
    public <T> void callAsync(Callable<T> call, BiConsumer<T, Throwable> handler) {
        callsUnderWay++;
        context.callAsync(call, (result, failure) -> {
            callsUnderWay--;
            handler.accept(result, failure);
        });
    }

    @Override
    public <T> void callAsync(Callable<T> call, BiConsumer<T, Throwable> handler, long delay, long period) {
        context.callAsync(
                call,
                (result, failure) -> {
                    failuresLeft = failure == null ? FAILURES_IN_A_ROW : failuresLeft - 1;
                    if (failure == null ? callsUnderWay == 0 : failuresLeft < 0) {
                        handler.accept(result, failure);
                    }
                },
                delay,
                period);
    }

    @Override
    public SplitEnumeratorMetricGroup metricGroup() {
        return context.metricGroup();
    }

    @Override
    public void sendEventToSourceReader(int subtask, SourceEvent event) {
        context.sendEventToSourceReader(subtask, event);
    }

    @Override
    public int currentParallelism() {
        return context.currentParallelism();
    }

    @Override
    public Map<Integer, ReaderInfo> registeredReaders() {
        return context.registeredReaders();
    }

    @Override
    public void assignSplits(SplitsAssignment<KafkaPartitionSplit> splits) {
        context.assignSplits(splits);
    }

    @Override
    public void signalNoMoreSplits(int subtask) {
        context.signalNoMoreSplits(subtask);
    }

    @Override
    public void runInCoordinatorThread(Runnable task) {
        context.runInCoordinatorThread(task);
    }
}
