package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.text.Names;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.jspecify.annotations.Nullable;

/** The connector's enumerator, which cannot turn a restored job from endless to bounded, or back. */
final class TopicEnumerator implements SplitEnumerator<KafkaPartitionSplit, TopicState> {
    private static final int NO_SUBTASK = -1;

    private final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector;
    private final SplitEnumeratorContext<KafkaPartitionSplit> context;
    private final Subscription subscription;
    private final @Nullable TopicState restored;
    private final Map<String, String> spellings;
    private final Map<Integer, Bookmark> bounded = new HashMap<>();
    private final Map<Integer, Set<Integer>> heldBySubtask = new HashMap<>();

    /** Once restored, the connector's says that no more will come only if it finds a new partition. */
    private final boolean knowsAllPartitions;

    private boolean hasReopened;
    private int partitions;

    /** @param sampled the spellings that the topic's messages suggested when the job was submitted */
    TopicEnumerator(
            SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> connector,
            SplitEnumeratorContext<KafkaPartitionSplit> context,
            Subscription subscription,
            Map<String, String> sampled,
            @Nullable TopicState restored) {
        this.connector = connector;
        this.context = context;
        this.subscription = subscription;
        this.restored = restored;
        spellings = new HashMap<>(sampled);
        Set<Integer> known = new HashSet<>();
        if (restored != null) {
            bounded.putAll(restored.bounded());
            restored.spellings().forEach(this::keepSpelling);
            Stream.of(
                            restored.connector().assignedSplits(),
                            restored.connector().unassignedSplits())
                    .flatMap(Collection::stream)
                    .forEach(split -> known.add(split.getPartition()));
        }
        Map<Integer, Long> ends = subscription.ends();
        knowsAllPartitions = ends != null && known.containsAll(ends.keySet());
    }

    private void keepSpelling(String name, String stored) {
        String sampled = spellings.replace(name, stored);
        if (sampled != null && !sampled.equals(stored)) {
            Notices.give(Names.quote(name) + " still stands for the field " + Names.quote(stored)
                    + ", as when the job first ran, and not for " + Names.quote(sampled)
                    + "; spell it so to change that");
        }
    }

    @Override
    public void start() {
        if (knowsAllPartitions) {
            connector.addSplitsBack(
                    List.copyOf(requireNonNull(restored).connector().unassignedSplits()), NO_SUBTASK);
        } else {
            connector.start();
        }
    }

    @Override
    public void addReader(int subtask) {
        context.sendEventToSourceReader(subtask, new TopicEvents.Spellings(Map.copyOf(spellings)));
        connector.addReader(subtask);
        if (knowsAllPartitions) {
            context.signalNoMoreSplits(subtask);
        }
    }

    @Override
    public void handleSourceEvent(int subtask, SourceEvent event) {
        TopicEvents.Holding holding = (TopicEvents.Holding) event;
        partitions = Math.max(partitions, holding.partitions());
        Set<Integer> own = heldBySubtask.computeIfAbsent(subtask, unused -> new HashSet<>());
        for (Bookmark bookmark : holding.bookmarks()) {
            own.add(bookmark.partition());
            bounded.compute(
                    bookmark.partition(), (unused, before) -> bookmark.end() == Bookmark.ENDLESS ? null : bookmark);
        }
        if (subscription.ends() == null) {
            Set<Integer> held =
                    heldBySubtask.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
            if (restored != null && !hasReopened && heldBySubtask.size() == context.currentParallelism()) {
                hasReopened = true;
                reopenFinished(restored, held);
            }
            if (partitions > 0 && held.size() >= partitions) {
                tellSpareReaders();
            }
        }
    }

    /** A partition that was handed out and that no reader holds had reached the end of a bounded job. */
    private void reopenFinished(TopicState state, Set<Integer> held) {
        connector.addSplitsBack(
                state.connector().assignedSplits().stream()
                        .map(KafkaPartitionSplit::getPartition)
                        .filter(partition -> !held.contains(partition))
                        .map(partition -> pastItsEnd(partition)
                                .toSplit(subscription.topic().name()))
                        .toList(),
                NO_SUBTASK);
        context.registeredReaders().keySet().forEach(connector::addReader);
    }

    /** State of format 1 may lack the end, but its job has then committed it to the group. */
    private Bookmark pastItsEnd(int partition) {
        Bookmark last = bounded.get(partition);
        return last == null
                ? new Bookmark(partition, Bookmark.COMMITTED, Bookmark.ENDLESS, "")
                : new Bookmark(partition, Math.max(last.offset(), last.end()), Bookmark.ENDLESS, last.topicId());
    }

    private void tellSpareReaders() {
        heldBySubtask.forEach((subtask, held) -> {
            if (held.isEmpty() && context.registeredReaders().containsKey(subtask)) {
                context.sendEventToSourceReader(subtask, new TopicEvents.Spare());
            }
        });
    }

    @Override
    public void addSplitsBack(List<KafkaPartitionSplit> splits, int subtask) {
        heldBySubtask.remove(subtask);
        connector.addSplitsBack(splits, subtask);
    }

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {
        connector.handleSplitRequest(subtask, host);
    }

    @Override
    public TopicState snapshotState(long checkpoint) throws Exception {
        return new TopicState(connector.snapshotState(checkpoint), Map.copyOf(bounded), Map.copyOf(spellings));
    }

    @Override
    public void close() throws IOException {
        connector.close();
    }
}
