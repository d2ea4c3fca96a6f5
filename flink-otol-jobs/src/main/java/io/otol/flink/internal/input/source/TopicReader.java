package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.Decoded;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The connector's reader, once its offsets are known to be good and it has been told how to decode. */
final class TopicReader implements SourceReader<Decoded, KafkaPartitionSplit> {
    private final SourceReader<Decoded, KafkaPartitionSplit> connector;
    private final SourceReaderContext context;
    private final Subscription subscription;
    private final MessageDecoding decoding;
    private final Wakeup wakeup = new Wakeup();

    /** What was restored, until the enumerator can be told. */
    private TopicEvents.@Nullable Holding untold = new TopicEvents.Holding(List.of(), 0);

    /** Where each of its partitions stands once it has ended, and the first checkpoint after that. */
    private final Map<Integer, Long> ends = new HashMap<>();

    /** Null unless silent partitions are taken for idle. */
    private final @Nullable BacklogWatch backlogs;

    /** The partitions that were read to their end when the watermarks were last told; null if a partition has come since. */
    private @Nullable Set<Integer> marked = Set.of();

    /** By partition, whether its watermarks know of a backlog. */
    private final Map<Integer, Boolean> hasBacklog = new HashMap<>();

    private long lastCheckpoint = Long.MAX_VALUE;
    /** The last checkpoint at which a message was held, and the connector's offset therefore one too far. */
    private long lastWithHeld = -1;

    private boolean hasEnded;
    private String topicId = "";
    private boolean canDecode;
    private boolean hasWork;
    private boolean isNewlySpare;

    TopicReader(
            SourceReader<Decoded, KafkaPartitionSplit> connector,
            SourceReaderContext context,
            Subscription subscription,
            MessageDecoding decoding,
            boolean watchesBacklogs) {
        backlogs = watchesBacklogs ? new BacklogWatch(subscription, wakeup::ring) : null;
        this.connector = connector;
        this.context = context;
        this.subscription = subscription;
        this.decoding = decoding;
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        TopicEvents.Holding holding =
                subscription.resume(splits.stream().map(Bookmark::of).toList());
        if (untold == null) {
            context.sendSourceEventToCoordinator(holding);
        } else {
            untold = holding;
        }
        if (!holding.bookmarks().isEmpty()) {
            topicId = holding.bookmarks().get(0).topicId();
            connector.addSplits(holding.bookmarks().stream().map(this::toSplit).toList());
            holding.bookmarks()
                    .forEach(bookmark -> ends.put(bookmark.partition(), Math.max(bookmark.offset(), bookmark.end())));
            holding.bookmarks().forEach(this::watch);
            hasWork = true;
            wakeup.ring();
        }
    }

    private void watch(Bookmark bookmark) {
        if (backlogs != null) {
            AtomicLong position = decoding.positionIn(bookmark.partition());
            position.set(bookmark.offset());
            backlogs.add(bookmark.partition(), position);
            hasBacklog.put(bookmark.partition(), false);
            marked = null;
        }
    }

    @SuppressWarnings("ReferenceEquality") // It is asked before every message.
    private boolean hasNewMarks() {
        return backlogs != null && backlogs.readToEnd() != marked;
    }

    /** The reader's own output is marked too: Flink takes the reader for idle by that one alone until a partition has a watermark. */
    private void markBacklogs(Set<Integer> readToEnd, ReaderOutput<Decoded> output) {
        marked = readToEnd;
        hasBacklog.replaceAll((partition, had) -> {
            boolean has = !readToEnd.contains(partition);
            if (has != had) {
                output.createOutputForSplit(KafkaPartitionSplit.toSplitId(
                                new TopicPartition(subscription.topic().name(), partition)))
                        .collect(mark(has));
            }
            return has;
        });
        output.collect(mark(hasBacklog.containsValue(true)));
    }

    private static Decoded mark(boolean hasBacklog) {
        return hasBacklog ? Decoded.BACKLOG_BEGINS : Decoded.BACKLOG_ENDS;
    }

    @Override
    public void start() {
        connector.start();
        context.sendSourceEventToCoordinator(requireNonNull(untold));
        untold = null;
    }

    @Override
    public void handleSourceEvents(SourceEvent event) {
        if (event instanceof TopicEvents.Spellings spellings) {
            decoding.spell(spellings.byName());
            canDecode = true;
        }
        isNewlySpare |= event instanceof TopicEvents.Spare;
        wakeup.ring();
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Decoded> output) throws Exception {
        if (isNewlySpare && !hasWork) {
            output.markIdle();
        }
        isNewlySpare = false;
        if (hasNewMarks()) {
            markBacklogs(requireNonNull(backlogs).readToEnd(), output);
        }
        InputStatus status =
                canDecode && decoding.release() ? connector.pollNext(output) : InputStatus.NOTHING_AVAILABLE;
        hasEnded = status == InputStatus.END_OF_INPUT;
        return status;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        MessageDecoding.Held held = decoding.held();
        if (held != null) {
            // It fails when the reader is closed, and Flink ends the JVM on a future that fails.
            return held.ready().handle((ready, failure) -> null);
        }
        CompletableFuture<Void> news = wakeup.unless(() -> isNewlySpare || hasNewMarks());
        return canDecode && hasWork
                ? CompletableFuture.anyOf(connector.isAvailable(), news).thenRun(() -> {})
                : news;
    }

    @Override
    public void notifyNoMoreSplits() {
        connector.notifyNoMoreSplits();
        hasWork = true;
        wakeup.ring();
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
        lastCheckpoint = hasEnded ? Math.min(lastCheckpoint, checkpoint) : lastCheckpoint;
        lastWithHeld = decoding.held() == null ? lastWithHeld : checkpoint;
        return connector.snapshotState(checkpoint).stream()
                .map(split -> toSplit(beforeHeld(Bookmark.of(split)).inTopic(topicId)))
                .toList();
    }

    private Bookmark beforeHeld(Bookmark bookmark) {
        MessageDecoding.Held held = decoding.held();
        return held == null || held.message().partition() != bookmark.partition()
                ? bookmark
                : new Bookmark(bookmark.partition(), held.message().offset(), bookmark.end(), bookmark.topicId());
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) throws Exception {
        if (checkpoint <= lastWithHeld) {
            return;
        }
        if (checkpoint < lastCheckpoint) {
            connector.notifyCheckpointComplete(checkpoint);
        } else {
            subscription.commit(ends);
            ends.clear();
        }
    }

    @Override
    public void close() throws Exception {
        decoding.close();
        try {
            connector.close();
        } finally {
            if (backlogs != null) {
                backlogs.close();
            }
        }
    }

    private KafkaPartitionSplit toSplit(Bookmark bookmark) {
        return bookmark.toSplit(subscription.topic().name());
    }
}
